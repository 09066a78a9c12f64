//! Local storage, which may be blocked or full.

use crate::ui::model::{STORAGE_PREFIX, StoredItem};
use web_sys::Storage;

/// All of Lockstep's items.
pub fn read() -> Vec<StoredItem> {
    let Some(storage) = local_storage() else {
        return Vec::new();
    };
    let item = |index| {
        let key = storage.key(index).ok()??;
        let is_ours = key.starts_with(STORAGE_PREFIX);
        let value = is_ours.then(|| storage.get_item(&key))?.ok()??;
        Some(StoredItem { key, value })
    };
    (0..storage.length().unwrap_or(0))
        .filter_map(item)
        .collect()
}

/// Removes the key if there is no value. Gives `None` if the browser refuses.
pub fn write(key: &str, value: Option<&str>) -> Option<()> {
    let storage = local_storage()?;
    match value {
        Some(value) => storage.set_item(key, value).ok(),
        None => storage.remove_item(key).ok(),
    }
}

fn local_storage() -> Option<Storage> {
    gloo::utils::window().local_storage().ok()?
}
