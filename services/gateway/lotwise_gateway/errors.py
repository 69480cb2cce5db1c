"""The gateway's own errors."""

from lotwise_core.errors import UnavailableError


class NotFoundError(LookupError):
    """No such plant, version or refused event: HTTP 404, gRPC NOT_FOUND."""


class ConflictError(RuntimeError):
    """A request that the plant's state does not allow: HTTP 409, gRPC FAILED_PRECONDITION."""


class StoreUnavailableError(UnavailableError):
    """The database did not answer. Nothing was half done, and the same call can be made again."""
