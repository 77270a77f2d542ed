"""Writes amounts of money."""


def money(amount: float, currency: str, digits: int = 0) -> str:
    """Write an amount after its currency, as `$1,200` or `CAD 1,200`."""
    rounded = round(float(amount), digits)
    return f"{'-' * (rounded < 0)}{money_prefix(currency)}{abs(rounded):,.{digits}f}"


def money_prefix(currency: str) -> str:
    """Give what stands before an amount: a sign as it is, or a code and a space."""
    return f"{currency} " if currency[-1].isalpha() else currency
