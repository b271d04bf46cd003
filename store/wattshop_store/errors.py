"""Why the store refuses. Each message is fit to show to the user."""


class SetupError(Exception):
    """The operator has to change a setting or run a command."""


class NotFoundError(Exception):
    pass


class WrongStateError(Exception):
    """The run's status does not allow what was asked."""


class KeyReusedError(Exception):
    """An idempotency key came back with another request."""


class QueueFullError(Exception):
    pass
