"""The one model of a network: a `Problem`, a `Solution`, its price by `evaluate`, and one search over moves."""
