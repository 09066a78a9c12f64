import threading

# Changed before they are used, so that a thread must read them.
one = two = 0

def prepare():
    global one, two
    one += 1
    two += 2

def p(value):
    print(int(value))

# case: division_rounds_down
def work():
    for a in (-7, 7, 0, -6):
        for b in (two, -two, 3):
            p(a // b); p(a % b)
    p(-two ** 2); p(2 ** two); p(-one >> 40); p(-5 >> 200); p(~two); p(True + one); p(-True)
    q, r = divmod(-7, two)
    p(q); p(r)

# case: comparisons_chain
n = 0
def bump():
    global n
    n += 1
    return n
def work():
    p(0 < one < two); p(two < one < bump()); p(0 < bump() < two); p(n); p(one == 1 != two)
    p(one in (1, 2)); p(two not in [1, 3]); p((one, two) < (one, 3)); p(not one == two)
    p(one and two); p(0 or two); p(one - 1 and bump()); p(n); p(one is not None); p(two in range(2))

# case: loops_have_else
def work():
    for i in range(3):
        if i == two + 1:
            break
    else:
        p(i)
    while i > 0:
        i -= 1
        if i == one:
            break
    else:
        p(-1)
    p(i)
    for i in range(two, 0, -1):
        i += 10
        p(i)
    for i in range(0):
        pass
    p(i)
    n = two
    for j in range(n):
        n += 1
    p(n)

# case: lists_are_shared
cells = [0] * 3
grid = [[0] * 2 for _ in range(2)]
same = [[0] * 2] * 2
def work():
    other = cells
    other[one] = 5
    cells[-one] += two
    grid[one][0] = same[one][0] = 7
    p(cells[1]); p(grid[0][0]); p(same[0][0]); p(len(cells)); p(sum(cells)); p(max(cells)); p(min(cells))
    p(any(c > 4 for c in cells)); p(all(cells))
    for i, cell in enumerate(cells):
        p(i * cell)
    for a, b in zip(cells, reversed(cells)):
        p(a - b)
    i = 0
    i, cells[i] = 1, 9
    p(cells[0]); p(cells[1])

# case: closures_and_defaults
def counter(start, step=2):
    def advance():
        nonlocal start
        start += step
        return start
    return advance
first = counter(1)
second = counter(step=5, start=0)
def pair(n):
    if n > 1:
        return n, 1
    return 0, n
def work():
    p(first()); p(first()); p(second()); p((lambda x, y=two: x * y)(4))
    a, b = pair(two)
    p(a); p(b)
    if (k := two + 1) > 2:
        p(k)

# case: classes
class Base:
    made = 0
    def __init__(self, n):
        self.n = n
        Base.made += 1
    def get(self):
        return self.n
    def twice(self):
        return 2 * self.get()
    @staticmethod
    def fixed():
        return 4
class Derived(Base):
    def __init__(self):
        super().__init__(3)
    def get(self):
        return super().get() + 10
things = [Base(1), Derived()]
def work():
    things[one].n += 1
    for thing in things:
        p(thing.twice())
    p(Base.made); p(things[0].made); p(Base.fixed())

# case: attributes_hide_those_of_the_class
class Thing:
    count = 5
first = Thing()
second = Thing()
def work():
    first.count += one
    p(first.count); p(second.count); p(Thing.count)

# case: managers_and_finally
class Manager:
    def __enter__(self):
        p(1)
        return 7
    def __exit__(self, *rest):
        p(2)
manager = Manager()
def inner():
    try:
        with manager as n:
            if one:
                return n
            p(3)
    finally:
        p(4)
def work():
    p(inner())

# case: dictionaries
table = {0: 5, 1: 6}
named = {'turn': 0}
def work():
    table[one] += 1
    named['turn'] = two
    p(table[1]); p(table[one - 1]); p(named['turn']); p(two in table)

# case: variables_change_their_kind
flag = False
def work():
    global flag
    flag = two
    p(flag + 1)
    flag = flag > 1
    p(flag)
    last = None
    for i in range(3):
        p(i)
    p(last is None)
