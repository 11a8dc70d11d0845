"""Reduced ordered decision diagrams for functions from bits to angles. Equal functions get the same number.

An angle counts in 2⁻⁶⁴ of a turn, so that sums wrap. A Boolean function takes the values 0 and half a turn, which makes
its XOR a sum. Lower variables are tested first, and negative ones are the path variables. No node is ever freed.
"""

import cython
from cython.cimports.libc.stdlib import calloc, free, realloc

Node = cython.struct(
    variable=cython.int, low=cython.int, high=cython.int, next=cython.int, visit=cython.int, angle=cython.ulonglong
)
Memo = cython.struct(operation=cython.int, first=cython.int, second=cython.int, result=cython.int)

LEAF = cython.declare(cython.int, 1 << 30)  # the "variable" of a constant, below all others
HALF = cython.declare(cython.ulonglong, 0x8000000000000000)
ADD = cython.declare(cython.int, 1)
SUBTRACT = cython.declare(cython.int, 2)
WHERE = cython.declare(cython.int, 3)
ROUND = cython.declare(cython.int, 4)
EQUAL = cython.declare(cython.int, 5)
RESTRICT = cython.declare(cython.int, 6)  # and one more for the value 1


class TooLarge(Exception):
    """The nodes or the steps are used up."""


@cython.final
@cython.cclass
class Diagrams:
    """Function 0 is the constant 0."""

    nodes: cython.pointer[Node]
    buckets: cython.p_int  # the first node of each chain of the hash table
    memos: cython.pointer[Memo]
    capacity: cython.int  # of all three, a power of two
    count = cython.declare(cython.int, visibility="readonly")
    most_nodes: cython.int
    visit: cython.int
    longest_move: cython.ulonglong
    steps_left = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, most_nodes: cython.int, most_steps: cython.longlong) -> None:
        self.most_nodes, self.steps_left = most_nodes, most_steps
        self._grow(1 << 12)
        self.nodes[0] = Node(LEAF, 0, 0, 0, 0, 0)
        self.count = 1

    def __dealloc__(self) -> None:
        free(self.nodes)
        free(self.buckets)
        free(self.memos)

    def constant(self, angle: cython.ulonglong) -> int:
        return self._leaf(angle)

    def variable(self, variable: cython.int) -> int:
        return self._branch(variable, 0, self._leaf(HALF))

    def add(self, first: cython.int, second: cython.int) -> int:
        return self._apply(ADD, first, second)

    def subtract(self, first: cython.int, second: cython.int) -> int:
        return self._apply(SUBTRACT, first, second)

    def where(self, condition: cython.int, function: cython.int) -> int:
        """`function` where `condition` is not 0, and else 0."""
        return self._apply(WHERE, condition, function)

    def restrict(self, function: cython.int, variable: cython.int, value: cython.bint) -> int:
        return self._restrict(function, variable, value)

    def survey(self, function: cython.int, below: cython.int) -> tuple[set[int], set[int], int]:
        """The variables under `below` that a function tests, the angles that those lead to, and their nodes' count."""
        variables: set[int] = set()
        angles: set[int] = set()
        seen: set[int] = {function}
        waiting: list[int] = [function]
        while waiting:
            node = self.nodes[cython.cast(cython.int, waiting.pop())]
            if node.variable == LEAF:
                angles.add(node.angle)
            elif node.variable < below:
                variables.add(node.variable)
                self._spend(4)
                for child in (node.low, node.high):
                    if child not in seen:
                        seen.add(child)
                        waiting.append(child)
        return variables, angles, len(seen)

    def as_boolean(self, function: cython.int, reach: cython.ulonglong) -> tuple[int, int]:
        """With each angle moved to 0 or half a turn, or -1 if one is beyond `reach` of both; and the longest move."""
        self.longest_move = 0
        return self._as_boolean(function, reach), self.longest_move

    def size(self, function: cython.int) -> int:
        """The number of nodes that test a variable."""
        self.visit += 1
        return self._size(function)

    def equals(self, function: cython.int, angle: cython.ulonglong) -> int:
        """The Boolean function that tells where `function` has this value."""
        return self._apply(EQUAL, function, self._leaf(angle))

    def linear_part(self, function: cython.int) -> int:
        """Of a Boolean function as a polynomial: the constant, and the terms of degree one."""
        part: cython.int = self._leaf(self.at_zeros(function))
        while self.nodes[function].variable != LEAF:
            node = self.nodes[function]
            if self.at_zeros(node.low) != self.at_zeros(node.high):
                part = self._apply(ADD, part, self.variable(node.variable))
            function = node.low
        return part

    def at_zeros(self, function: cython.int) -> int:
        """The angle where every variable is 0."""
        while self.nodes[function].variable != LEAF:
            function = self.nodes[function].low
        return self.nodes[function].angle

    @cython.cfunc
    @cython.exceptval(-1)
    def _apply(self, operation: cython.int, first: cython.int, second: cython.int) -> cython.int:
        if operation == EQUAL:
            if self.nodes[first].variable == LEAF:
                return self._leaf(HALF) if first == second else 0
        elif second == 0:
            return 0 if operation == WHERE else first
        elif first == 0 and operation != SUBTRACT:
            return 0 if operation == WHERE else second
        elif first == second and operation != ADD:
            return first if operation == WHERE else 0
        if operation == ADD and first > second:
            first, second = second, first
        a = self.nodes[first]
        b = self.nodes[second]
        if a.variable == LEAF and operation == WHERE:
            return second
        top: cython.int = min(a.variable, b.variable)
        if top == LEAF:
            return self._leaf(a.angle + b.angle if operation == ADD else a.angle - b.angle)
        result: cython.int = self._recall(operation, first, second)
        if result < 0:
            low: cython.int = self._apply(
                operation, a.low if a.variable == top else first, b.low if b.variable == top else second
            )
            high: cython.int = self._apply(
                operation, a.high if a.variable == top else first, b.high if b.variable == top else second
            )
            result = self._branch(top, low, high)
            self.memos[self._slot(operation, first, second)] = Memo(operation, first, second, result)
        return result

    @cython.cfunc
    @cython.exceptval(-1)
    def _size(self, function: cython.int) -> cython.int:
        if self.nodes[function].variable == LEAF or self.nodes[function].visit == self.visit:
            return 0
        self.nodes[function].visit = self.visit
        return 1 + self._size(self.nodes[function].low) + self._size(self.nodes[function].high)

    @cython.cfunc
    @cython.exceptval(-1)
    def _restrict(self, function: cython.int, variable: cython.int, value: cython.bint) -> cython.int:
        node = self.nodes[function]
        if node.variable >= variable:
            return function if node.variable > variable else node.high if value else node.low
        result: cython.int = self._recall(RESTRICT + value, function, variable)
        if result < 0:
            low: cython.int = self._restrict(node.low, variable, value)
            result = self._branch(node.variable, low, self._restrict(node.high, variable, value))
            self.memos[self._slot(RESTRICT + value, function, variable)] = Memo(
                RESTRICT + value, function, variable, result
            )
        return result

    @cython.cfunc
    @cython.exceptval(-2)
    def _as_boolean(self, function: cython.int, reach: cython.ulonglong) -> cython.int:
        node = self.nodes[function]
        if node.variable == LEAF:
            nearest: cython.ulonglong = (node.angle + (HALF >> 1)) & HALF
            move: cython.ulonglong = min(node.angle - nearest, nearest - node.angle)
            self.longest_move = max(self.longest_move, move)
            return self._leaf(nearest) if move <= reach else -1
        result: cython.int = self._recall(ROUND, function, 0)
        if result < 0:
            low: cython.int = self._as_boolean(node.low, reach)
            high: cython.int = self._as_boolean(node.high, reach) if low >= 0 else -1
            if high < 0:
                return -1
            result = self._branch(node.variable, low, high)
            self.memos[self._slot(ROUND, function, 0)] = Memo(ROUND, function, 0, result)
        return result

    @cython.cfunc
    @cython.exceptval(-2)
    def _recall(self, operation: cython.int, first: cython.int, second: cython.int) -> cython.int:
        self._spend(1)
        memo = self.memos[self._slot(operation, first, second)]
        return memo.result if memo.operation == operation and memo.first == first and memo.second == second else -1

    @cython.cfunc
    @cython.exceptval(-1)
    def _spend(self, steps: cython.int) -> cython.int:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise TooLarge
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def _branch(self, variable: cython.int, low: cython.int, high: cython.int) -> cython.int:
        return low if low == high else self._unique(variable, low, high, 0)

    @cython.cfunc
    @cython.exceptval(-1)
    def _leaf(self, angle: cython.ulonglong) -> cython.int:
        return self._unique(LEAF, 0, 0, angle) if angle else 0

    @cython.cfunc
    @cython.exceptval(-1)
    def _unique(self, variable: cython.int, low: cython.int, high: cython.int, angle: cython.ulonglong) -> cython.int:
        if self.count == self.capacity:
            self._grow(2 * self.capacity)
        bucket: cython.int = self._bucket(variable, low, high, angle)
        found: cython.int = self.buckets[bucket]
        while found:
            other = self.nodes[found]
            if other.low == low and other.high == high and other.variable == variable and other.angle == angle:
                return found
            found = other.next
        self.nodes[self.count] = Node(variable, low, high, self.buckets[bucket], 0, angle)
        self.buckets[bucket] = self.count
        self.count += 1
        return self.count - 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _grow(self, capacity: cython.int) -> cython.int:
        if capacity > self.most_nodes:
            raise TooLarge
        nodes = cython.cast(cython.pointer[Node], realloc(self.nodes, capacity * cython.sizeof(Node)))
        if not nodes:
            raise MemoryError
        free(self.buckets)
        free(self.memos)
        self.nodes, self.capacity = nodes, capacity
        self.buckets = cython.cast(cython.p_int, calloc(capacity, cython.sizeof(cython.int)))
        self.memos = cython.cast(cython.pointer[Memo], calloc(capacity, cython.sizeof(Memo)))
        if not self.buckets or not self.memos:
            raise MemoryError
        number: cython.int
        for number in range(1, self.count):
            node = nodes[number]
            bucket: cython.int = self._bucket(node.variable, node.low, node.high, node.angle)
            nodes[number].next, self.buckets[bucket] = self.buckets[bucket], number
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _bucket(self, variable: cython.int, low: cython.int, high: cython.int, angle: cython.ulonglong) -> cython.int:
        return self._slot(variable, low ^ (angle >> 32), high ^ angle)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _slot(self, a: cython.uint, b: cython.uint, c: cython.uint) -> cython.int:
        golden: cython.ulonglong = 0x9E3779B97F4A7C15  # 2⁶⁴ / φ, for Fibonacci hashing
        mixed: cython.ulonglong = ((a * golden + b) * golden + c) * golden
        return ((mixed ^ mixed >> 29) * golden >> 34) & (self.capacity - 1)
