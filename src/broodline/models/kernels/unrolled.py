"""Turn arithmetic with short fixed loops into straight-line code for a kernel.

The compiler vectorises only innermost loops, and will not unroll triangular ones. So the function
is run once, in Python, on terms that write down each operation.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from numba import types
from numba.extending import intrinsic

from broodline.models.kernels.compiler import emit_fma


@dataclass(frozen=True)
class Term:
    """A float64 of the kernel that is being compiled."""

    builder: Any
    value: Any

    def _of(self, other: "Term | float") -> Any:
        return other.value if isinstance(other, Term) else self.value.type(float(other))

    def __add__(self, other: "Term | float") -> "Term":
        return Term(self.builder, self.builder.fadd(self.value, self._of(other)))

    def __mul__(self, other: "Term | float") -> "Term":
        return Term(self.builder, self.builder.fmul(self.value, self._of(other)))

    def __rtruediv__(self, other: float) -> "Term":
        return Term(self.builder, self.builder.fdiv(self._of(other), self.value))

    def __neg__(self) -> "Term":
        return Term(self.builder, self.builder.fneg(self.value))

    def fma(self, factor: "Term | float", added: "Term | float") -> "Term":
        """self x factor + added."""
        operands = [self.value, self._of(factor), self._of(added)]
        return Term(self.builder, emit_fma(self.builder, operands))


def unrolled(count: int) -> Callable[[Callable[..., Sequence[Term]]], Any]:
    """Make a function of terms callable in a kernel: a tuple of floats in, `count` floats out."""

    def decorate(function: Callable[..., Sequence[Term]]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            given = range(len(signature.args[0]))
            terms = function(*(Term(builder, builder.extract_value(*arguments, k)) for k in given))
            return context.make_tuple(builder, signature.return_type, [t.value for t in terms])

        def typed(_: Any, values: Any) -> Any:
            return types.UniTuple(types.float64, count)(values), generate

        return intrinsic(typed)

    return decorate
