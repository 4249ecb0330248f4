"""The one error that ductrun raises on purpose."""


class InputError(ValueError):
    """Input that cannot be used. The message is one line: what is wrong, where, and how to mend it.

    A route that breaks a rule is no error: it gives a finding.
    """
