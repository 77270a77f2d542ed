"""The compiled part of the model: the ledger that prices every change, the router, and the moves that use them."""
