//! The memory orders of C11, C++ and Java. `docs/hardware.md` says what each does under each model.

use serde::{Deserialize, Serialize};

/// How an access or a fence is ordered with the other accesses of its process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Order {
    /// Of a variable that is not atomic. The machine treats it as it does `Relaxed`.
    Plain,
    Relaxed,
    Acquire,
    Release,
    AcquireRelease,
    SequentiallyConsistent,
}

/// The orders of an atomic instruction or a fence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Orders {
    pub success: Order,
    /// Of a compare-and-swap that does not write. Nothing else looks at it.
    pub failure: Order,
}

impl Order {
    /// No later access may be done before it.
    pub fn acquires(self) -> bool {
        matches!(
            self,
            Order::Acquire | Order::AcquireRelease | Order::SequentiallyConsistent
        )
    }

    /// No earlier write may land after it.
    pub fn releases(self) -> bool {
        matches!(
            self,
            Order::Release | Order::AcquireRelease | Order::SequentiallyConsistent
        )
    }

    /// The part of it that a read can have.
    pub fn of_read(self) -> Order {
        match self {
            Order::Release => Order::Relaxed,
            Order::AcquireRelease => Order::Acquire,
            other => other,
        }
    }

    /// The part of it that a write can have.
    pub fn of_write(self) -> Order {
        match self {
            Order::Acquire => Order::Relaxed,
            Order::AcquireRelease => Order::Release,
            other => other,
        }
    }

    /// For a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Order::Plain => "plain",
            Order::Relaxed => "relaxed",
            Order::Acquire => "acquire",
            Order::Release => "release",
            Order::AcquireRelease => "acquire-release",
            Order::SequentiallyConsistent => "sequentially consistent",
        }
    }
}

impl Orders {
    pub const SEQUENTIALLY_CONSISTENT: Orders = Orders {
        success: Order::SequentiallyConsistent,
        failure: Order::SequentiallyConsistent,
    };

    /// With the failure order that C++ derives where only one order is given.
    pub fn new(order: Order) -> Orders {
        Orders {
            success: order,
            failure: order.of_read(),
        }
    }
}
