"""Layouts that survive a cut or keep their routes short: the search, the routes, their shelters and a bound."""
