"""The ways in which a check ends without a verdict."""


class Rejected(Exception):
    """The certificate is not valid. The message starts with the condition's name, where the docs give one."""


class OtherFormat(Exception):
    """The certificate is of format 1, of which this checker says nothing."""


class Limit(Exception):
    """The check was given up, which says nothing about validity."""


def require(condition: bool, message: str) -> None:
    if not condition:
        raise Rejected(message)
