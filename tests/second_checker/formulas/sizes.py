"""`bounded` of docs/totals.md, where there is a `loss`."""

from collections.abc import Iterable
from functools import cache

from .terms import TRUE, Factor, Floor, Formula, If, Number, Root, all_, at_least, branch, of_factor
from .written import SIZE


def within_size(numbers: Iterable[Number]) -> Formula:
    def of_all(numbers: Iterable[Number]) -> Formula:
        return all_(*(of_one(factor) for each in numbers for monomial, _ in each.multiples for factor in monomial))

    @cache
    def of_one(factor: Factor) -> Formula:
        if factor.range.low is not None and factor.range.high is not None:
            return TRUE
        if isinstance(factor, If):
            (c, a), (_, b) = factor.arms
            return branch(c, of_all([a]), of_all([b]))
        if isinstance(factor, Floor | Root):
            return of_all([factor.of])
        return all_(at_least(SIZE, of_factor(factor)), at_least(of_factor(factor), -SIZE))

    return of_all(numbers)
