import java.util.*;
import java.util.concurrent.atomic.*;

class Case {
    /* Changed before they are used, so that a thread must read them. */
    static int one, two;
    static void prepare() { one++; two += 2; }
    static void p(int value) { System.out.println(value); }
    static void p(boolean value) { System.out.println(value ? 1 : 0); }

// case: operands_from_left_to_right
    static int x;
    static int[] cells = new int[4];
    static int bump() { return ++x; }
    static void work() {
        int i = one;
        cells[i] = i = 3; p(cells[1]); p(cells[3]);
        i += i++ + ++i; p(i);
        x += bump(); p(x);
        x = x++; p(x);
        p(x + bump() * x);
        i = 0; cells[i++] += cells[i++] + i; p(cells[0]);
    }

// case: narrow_types_wrap
    static byte small = 127;
    static char letter = 'a';
    static void work() {
        small += one; p(small); small >>>= one; p(small); small *= 3 * two; p(small);
        letter -= 98 * one; p(letter); p((short) letter); p((byte) (200 * one)); p((char) -one);
        p(Integer.MAX_VALUE + one); p(Integer.MIN_VALUE / -one); p(-7 * one / 2); p(-7 * one % 2);
        p(one << 33); p(-one >>> 28); p(-16 >> two); p((int) (1L << 33 >> 31)); p(0xFFFFFFFF); p(1_000); p(017);
        p(Math.abs(-two)); p(Math.floorMod(-7 * one, 3)); p(Integer.compare(one, two));
    }

// case: choices_have_the_common_type
    static void work() {
        long wide = 1;
        p((int) ((true ? 65536 : wide) * 65536 / 65536 / 256));
        p((int) ((true ? 1 : wide) << 33 >> 32));
    }

// case: logic_without_short_circuits
    static int n;
    static boolean bump(boolean result) { n++; return result; }
    static void work() {
        boolean b = one > 0;
        p(b | bump(false)); p(!b & bump(true)); p(b ^ bump(true)); p(b || bump(true)); p(n);
        b &= bump(false); p(b); b |= true; p(b); b ^= b; p(b == false);
    }

// case: switches
    enum State { IDLE, WAITING, INSIDE }
    static State state = State.IDLE;
    static void work() {
        for (int i = 0; i < 4; i++) {
            switch (state) {
                case IDLE: state = State.WAITING; break;
                case WAITING: state = State.INSIDE; continue;
                default: state = State.IDLE;
            }
            p(state.ordinal());
            p(switch (i) { case 0, 1 -> 10; case 2 -> { int k = i * two; yield k; } default -> -1; });
        }
    }

// case: finally_runs_on_every_way_out
    static int n;
    static int get() { try { return n; } finally { n += 10; } }
    static int override() { try { return 1; } finally { if (one > 0) return 2; } }
    static void work() {
        p(get()); p(get()); p(override());
        outer:
        for (int i = 0; i < 3; i++) {
            try { if (i == one) continue; if (i == two) break outer; p(i); } finally { p(-i); }
        }
        block: { if (one > 0) break block; p(99); }
    }

// case: inheritance
    interface Shape { int area(); default int twice() { return 2 * area(); } }
    static class Square implements Shape {
        int side = 1;
        Square(int side) { this.side += side; }
        Square() { this(2); }
        public int area() { return side * side; }
    }
    static class Cube extends Square {
        int faces = 6;
        Cube() { super(1); }
        public int area() { return faces * super.area(); }
    }
    static Shape[] shapes = {new Square(), new Cube()};
    static void work() { for (Shape shape : shapes) p(shape.twice()); p(shapes[one].area()); }

// case: hidden_fields
    static class Base { int n = 1; int get() { return n; } }
    static class Derived extends Base { int n = 2; int own() { return n; } }
    static Derived derived = new Derived();
    static void work() { p(derived.get()); p(derived.own()); }

// case: arrays_are_shared
    static int[][] grid = new int[2][3];
    static int[][] ragged = {{1}, {2, 3}};
    static void fill(int[] row, int value) { for (int i = 0; i < row.length; i++) row[i] = value + i; }
    static void work() {
        fill(grid[one], 5);
        int[] row = grid[1];
        row[0]++;
        for (int[] each : grid) for (int cell : each) p(cell);
        p(ragged[one].length); p(ragged[one][one]);
        Arrays.fill(row, two); p(grid[1][2]);
    }

// case: linked_nodes
    static class Node { int value; Node next; Node(int value) { this.value = value; } }
    static Node[] nodes = {new Node(1), new Node(2), new Node(3)};
    static AtomicReference<Node> head = new AtomicReference<>();
    static void work() {
        for (Node node : nodes) node.next = head.getAndSet(node);
        for (Node at = head.get(); at != null; at = at.next) p(at.value);
        p(head.compareAndSet(nodes[0], null)); p(head.compareAndSet(nodes[2], null)); p(head.get() == null);
    }

// case: static_initialisers
    static int a = 3, b;
    static { b = a * 2; a++; }
    static final int C = a + b;
    static int f(int x) { return 1; }
    static int f(long x) { return 2; }
    static int f(char x) { return 3; }
    static int sum(int... all) { int total = 0; for (int each : all) total += each; return total; }
    static void work() { byte small = 1; p(a); p(C); p(f(one)); p(f(1L)); p(f('a')); p(f(small)); p(f('a' + 1)); p(sum(1, two, 3)); }

// case: atomic_functions
    static AtomicInteger total = new AtomicInteger(Integer.MAX_VALUE);
    static ThreadLocal<Integer> own = ThreadLocal.withInitial(() -> 4);
    static void work() {
        p(total.incrementAndGet()); total.set(3);
        p(total.updateAndGet(n -> n * two)); p(total.getAndUpdate(n -> n + 1)); p(total.intValue());
        own.set(own.get() + one); p(own.get());
        Integer boxed = two; boxed++; p(boxed);
    }
