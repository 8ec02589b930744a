"""What travels between a caller and its worker process, which is the same program on the same machine.

A worker answers a call with pairs (kind, content): any number of kind "step" or "value", then an "end" or an "error".
"""

import io
import pickle
from typing import IO, Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly


class _Pickler(pickle.Pickler):
    """FLINT's polynomials do not pickle themselves."""

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, fmpq_mpoly_ctx):
            return fmpq_mpoly_ctx.get, (value.names(), value.ordering().name)
        if isinstance(value, fmpq_mpoly):
            return fmpq_mpoly, (value.to_dict(), value.context())
        if isinstance(value, fmpq_poly):
            return fmpq_poly, (value.coeffs(),)
        return NotImplemented


def packed(value: object) -> bytes:
    """Return the value for `pickle.loads`, even if it holds a problem or a theorem."""
    data = io.BytesIO()
    _Pickler(data).dump(value)
    return data.getvalue()


def send(pipe: IO[bytes], message: object) -> None:
    """Write a message. It is wrapped as bytes, so that one which cannot be loaded leaves the pipe in order."""
    pickle.dump(packed(message), pipe)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """Wait for the next message, and return it for `pickle.loads`."""
    return bytes(pickle.load(pipe))
