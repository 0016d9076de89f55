"""Three sorts. Each takes the list by its name in input.spec."""


def insertion(a):
    for i, x in enumerate(a):
        while i and a[i - 1] > x:
            a[i], i = a[i - 1], i - 1
        a[i] = x


def merge(a):
    if len(a) < 2:
        return a
    left, right, merged = merge(a[: len(a) // 2]), merge(a[len(a) // 2 :]), []
    while left and right:
        merged.append((left if left[-1] > right[-1] else right).pop())
    return left + right + merged[::-1]


def quick(a):
    done, waiting = [], [a]
    while waiting:
        part = waiting.pop()
        pivot = part[len(part) // 2]
        low, high = [x for x in part if x < pivot], [x for x in part if x > pivot]
        if low or high:
            waiting += filter(None, [high, [pivot] * part.count(pivot), low])
        else:
            done += part
    return done
