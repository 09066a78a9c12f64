#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define P(x) printf("%d\n", (int) (x))
/* Changed before they are used, so that a thread must read them. */
int one, two;
static void prepare(void) { one++; two += 2; }

// case: goto_forwards_and_back
int n;
void work(void) {
again:
    n += two;
    if (n == 4) goto skip;
    P(n);
skip:
    if (n < 8) goto again;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            if (i * j == two) goto out;
            P(i * 10 + j);
        }
    P(-1);
out:
    P(n);
}

// case: overlapping_gotos
int n;
void work(void) {
first:
    n++;
second:
    n += 10;
    P(n);
    if (n < 20) goto first;
    if (n < 50) goto second;
    P(n);
}

// case: returns_from_loops
int cells[5] = {3, 1, 4, 1, 5};
int find(int wanted) {
    for (int i = 0; i < 5; i++) {
        switch (cells[i]) {
        case 1: continue;
        case 4: if (wanted == 4) return i; break;
        default: if (cells[i] == wanted) return 10 * i;
        }
    }
    return -1;
}
void work(void) {
    cells[0] += one;
    for (int k = 0; k < 7; k++) P(find(k));
}

// case: choices_have_the_common_type
void work(void) {
    unsigned u = 1;
    P((1 ? -1 : u) > 0);
    P((one ? -1 : u) > 0);
    P((0 ? 0u : -8) / 2 > 0);
    P((1 ? -8 : u + 1) >> 28);
    P((1 ? 65536 : 1L) * 65536 / 65536 / 256);
}

// case: unsigned_arithmetic
unsigned big = 4000000000u;
void work(void) {
    big += one;
    P(big / 7); P(big % 7); P(big >> 3); P(big > 5); P(big / 3000000000u); P(big % 3000000000u);
    P(-1 < big); P(-one < two); P(-one < (unsigned) two); P(big * 3); P(-big); P(~big);
    P((unsigned char) big); P((signed char) big); P((short) big); P((bool) big);
    P(big == 4000000001u); P(UINT_MAX - one); P(INT_MAX - one); P(INT_MIN + one);
}

// case: unsigned_against_long
unsigned big = 4000000000u;
size_t size;
void work(void) {
    big += one;
    size -= one;
    P(size > 5); P(size > 10000000000ul); P(size == SIZE_MAX); P(size + 2);
}

// case: narrow_types_wrap
unsigned char byte = 254;
signed char small = 126;
bool flag;
void work(void) {
    for (int i = 0; i < 4; i++) { P(byte++); P(++small); }
    flag = 256 * one; P(flag); flag += 2; P(flag); flag--; P(flag); flag--; P(flag);
    P(byte = 300 * one); P(byte << 4); P(-byte); P(~byte); P(!byte); P(sizeof byte);
    P('\377'); P('\n'); P(010); P(0b11); P(sizeof(long));
}

// case: pointers_walk_arrays
int cells[6] = {1, 2, 3, 4, 5, 6};
void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }
void work(void) {
    swap(&cells[one], cells + 4);
    int *p = cells + two;
    P(*p++); P(*++p); P(p - cells); P(p[-1]); P(*(p - two)); P(two[cells]); P((*p)++); P(*p);
    int x = 7, y = 8;
    int *q = one ? &x : &y;
    *q += 5;
    int **r = &q;
    *r = &y;
    **r += 1;
    P(x); P(y); P(q == &y); P(q != NULL);
}

// case: pointers_end_loops
int cells[4] = {1, 2, 3, 4};
void work(void) {
    cells[0] += one;
    for (int *p = cells; p != cells + 4; p++) P(*p);
    for (int *p = cells; p < cells + 4; p += 2) P(*p);
}

// case: structs_are_copied
struct Pair { int a, b; int rest[2]; };
struct Pair first = {1, 2, {3, 4}}, all[3];
struct Pair changed(struct Pair pair) { pair.a += 10; pair.rest[1]++; return pair; }
struct Pair get(void) { return first; }
void work(void) {
    first.a += one;
    struct Pair second = changed(first);
    P(first.a); P(second.a); P(first.rest[1]); P(second.rest[1]);
    all[two] = second;
    second.b = 9;
    P(all[2].b); P(all[two].rest[one]); P(all[1].a);
    struct Pair third = get();
    third.a = 50;
    P(first.a);
    third = (struct Pair) {.b = two};
    P(third.a); P(third.b);
}

// case: linked_nodes
struct Node { int value; struct Node *next; } nodes[3];
void work(void) {
    struct Node *head = NULL;
    for (int i = 0; i < 3; i++) {
        nodes[i].value = i + one;
        nodes[i].next = head;
        head = &nodes[i];
    }
    for (struct Node *at = head; at; at = at->next) P(at->value);
    P(head->next->next->next == NULL);
}

// case: two_dimensions
int grid[3][4] = {{1, 2}, {3}, {4, 5, 6, 7}};
int sum(int row[], int len) { int total = 0; while (len--) total += row[len]; return total; }
void work(void) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++) grid[i][j] += i * j * one;
    P(grid[two][one]); P(sum(grid[two], 4)); P(sum(grid[0], 2)); P(sizeof grid / sizeof grid[0]);
}

// case: braces_left_out
int grid[2][2] = {1, 2, 3, 4};
struct Pair { int a, b; } pairs[2] = {5, 6, 7};
int zeros[2][2] = {0};
void work(void) { P(grid[one][0]); P(grid[0][one]); P(pairs[one].a); P(pairs[one].b); P(zeros[one][one]); }

// case: locals_start_again_each_round
void work(void) {
    for (int i = 0; i < 3; i++) {
        int fresh = 5, cells[3] = {i};
        static int kept = 5;
        fresh += i;
        kept += i;
        cells[i] += two;
        P(fresh); P(kept); P(cells[0] + cells[1] * 10 + cells[2] * 100);
    }
}

// case: shadows
int x = 1;
void work(void) {
    x += one;
    { int x = 5 * two; { int y = x + 1; int x = y * 2; P(x); } P(x); }
    for (int x = 0; x < 2; x++) { int x = 7; P(x); }
    P(x);
}

// case: function_pointers
int twice(int x) { return 2 * x; }
int square(int x) { return x * x; }
int (*table[2])(int) = {twice, square};
int apply(int (*f)(int), int x) { return f(x); }
void work(void) { for (int i = 0; i < 2; i++) P(table[i](5)); P(apply(one ? square : twice, 3)); }

// case: enums_and_switches
typedef enum { RED, GREEN = 5, BLUE } Colour;
Colour colour;
void work(void) {
    for (int i = 0; i < 4; i++) {
        switch (colour) {
        case RED: colour = GREEN; break;
        case GREEN: colour++;
        default: { P(100); break; }
        case BLUE: colour = 9;
        }
        P(colour);
    }
}

// case: values_keep_their_time
int x;
int bump(void) { return ++x; }
void work(void) {
    int a = two, b = a++;
    int c = (a += 3, a * 2);
    P(a); P(b); P(c);
    a = b = c = one + 4;
    int old = a;
    while (a < 8) { P(old); old = a++; }
    P(old);
    P(one || bump()); P(!one && bump()); P(one && bump()); P(x);
    int i = 0, cells[3] = {0};
    cells[i++] += 5; cells[i++] = two;
    P(i); P(cells[0]); P(cells[1]);
    for (int k = 0; k < 5; k++) { int t = a; a = b; b = t + b; }
    P(a); P(b);
}

// case: continue_in_do
int n;
void work(void) {
    do { n++; if (n & 1) continue; P(n); } while (n < 5);
    do { if (one) break; P(-1); } while (0);
    do { if (one) continue; P(-2); } while (0);
    while (n-- > 3);
    P(n);
}

// case: long_loops
int total;
void work(void) {
    for (int i = 0; i < 5000; i++) total += i % 7;
    P(total);
    int steps = 0;
    for (int n = 25 + two; n != 1; steps++) n = n % 2 ? 3 * n + 1 : n / 2;
    P(steps);
}

// case: specifiers_in_any_order
unsigned static int first = 1;
long static unsigned second = 2;
unsigned volatile char third = 255;
int unsigned fourth;
short const signed int fifth = -1;
unsigned typedef char Byte;
void work(void) {
    unsigned static short own = 65535;
    own += one;
    Byte byte = 255 + two;
    P(first - two > 0); P(second); P(++third); P(fourth - one > 0); P(fifth); P(own); P(byte);
}

// case: memset_and_memcpy
int cells[3] = {1, 2, 3}, copy[3];
void work(void) {
    memset(cells, 0, 2 * sizeof(int));
    P(cells[one]); P(cells[two]);
    memset(copy, -1, sizeof copy);
    P(copy[one]); P(abs(-two));
}

// case: atomics_wrap_and_compare
atomic_uint ticket = 4294967295u;
_Atomic signed char small = 127;
atomic_bool flag;
atomic_long wide = 5;
atomic_int cells[3];
void work(void) {
    P(ticket++ > 5); P(ticket); P(++small); P(small -= 1); P(atomic_fetch_sub(&small, 200)); P(small);
    P(atomic_exchange(&flag, 2)); P(flag); P(wide *= 3); P(wide <<= 1); P(wide %= 7);
    signed char wanted = 0;
    P(atomic_compare_exchange_strong(&small, &wanted, 1)); P(wanted);
    while (!atomic_compare_exchange_weak(&small, &wanted, 200));
    P(small); P(cells[two] += 4); P(atomic_load(cells + two));
    P(__sync_nand_and_fetch(&two, 3)); P(__atomic_fetch_xor(&two, 1, __ATOMIC_RELAXED)); P(two);
}

// case: text_is_an_array
char word[] = "abc";
void work(void) { word[0] += one; for (int i = 0; word[i]; i++) P(word[i]); P(sizeof word); }
