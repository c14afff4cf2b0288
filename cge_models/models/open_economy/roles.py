"""A first guess at each account's role, from the usual codes and from who pays whom."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from cge_models.errors import fold
from cge_models.modelling import Array
from cge_models.models.open_economy.accounts import EARNERS, FACTORS, GOODS, MARGINS, PRIVATE, SINGLE

# Patterns for a whole label in lower case, with a hyphen for each run of other characters.
SUFFIX = r"([-\d].*)?"
INSTITUTION_CODES = {
    "world": r"row|ext|w|rdm|(rest-of-(the-)?)?world|foreign|external|reste-du-monde|resto-del-mundo",
    "government": r"g|gov|govt|gvt|gob|(general-)?government|gobierno|governo|etat",
    "investment": r"s-?i|i-s|inv|sav|savings?|investments?|sav(ings?)?-(and-)?inv(estment)?|capital-account|cap-acc",
    "stock_change": r"dstk|vstk|stk|stocks?|inventor(y|ies)|changes?-in-(stocks|inventories)|stock-changes?",
    "household": rf"hhd.*|(hh|hoh|hou|households?|hogares|menages|familias){SUFFIX}",
    "enterprise": rf"(ent|entr|enterprises?|firms?|corp|corporations|empresas|entreprises){SUFFIX}",
}
FACTOR_CODES = {
    "labour": rf"flab.*|(f-)?(l|lab|labou?r|wages|(un)?skilled(-labou?r)?|trabajo|travail){SUFFIX}",
    "land": rf"(flnd|fland).*|(f-)?(lnd|land|ntr|natres|natural-resources?|tierra|terre){SUFFIX}",
    "capital": rf"fcap.*|(f-)?(k|cap|capital){SUFFIX}",
}
TAX_CODES = {
    "tariff": r"trf|tar|tm|tim|mtax|m-tax|imp-?tax|.*tariffs?.*|.*import.*|customs.*|dut(y|ies)|arancel(es)?",
    "export_tax": r"te|tix|etax|e-tax|exp-?tax|.*export.*",
    "sales_tax": r"stax|s-tax|ctax|com-?tax|vat|vatax|tva|iva|gst|.*(sales|excise).*",
    "production_tax": r"atax|a-tax|act|act-?tax|ptax|.*(production|activity|output).*",
}
MARGIN_CODES = {
    "domestic_margin": r"(trc|trnsc|trncst|marg|margins?)-?(d|dom|domestic)|trd|domestic-margins?",
    "import_margin": r"(trc|trnsc|trncst|marg|margins?)-?(m|imp|imports?)|trm|import-margins?",
    "export_margin": r"(trc|trnsc|trncst|marg|margins?)-?(e|exp|exports?)|tre|export-margins?",
    "margin": r"trc|trnsc|marg|.*margins?|transaction-costs",
}
INSTITUTIONS = (*PRIVATE, *SINGLE, "stock_change")
BY_CODE = "the usual code"


def propose(accounts: Sequence[str], sam: Array) -> list[tuple[str, str]]:
    """A role and a reason for each account. The role is empty where neither code nor payments settle it."""
    guess = _Guess(accounts, sam)
    for step in (_by_codes, _earners, _earners, _producers, _commodities, _taxes):
        step(guess)
    guess.assign(~guess.flows.any(axis=0) & ~guess.flows.any(axis=1), "commodity", "it is empty, and is left out")
    return list(zip(guess.roles.tolist(), guess.reasons.tolist(), strict=True))


class _Guess:
    def __init__(self, accounts: Sequence[str], sam: Array) -> None:
        self.codes = [re.sub(r"[\W_]+", "-", fold(account)).strip("-") for account in accounts]
        self.sam, self.flows = sam, sam != 0
        self.roles = np.full(len(accounts), "", dtype=object)
        self.reasons = np.full(len(accounts), "neither its code nor its payments settle it", dtype=object)

    def assign(self, which: Array, role: str, reason: str) -> None:
        """The first role given to an account stands."""
        which = which & self.has("")
        self.roles[which], self.reasons[which] = role, reason

    def has(self, *roles: str) -> Array:
        return np.array([role in roles for role in self.roles], dtype=bool)

    def named(self, pattern: str) -> Array:
        return np.array([re.fullmatch(pattern, code) is not None for code in self.codes], dtype=bool)

    def pays(self, receivers: Array) -> Array:
        return self.flows[receivers].any(axis=0)

    def paid_by(self, payers: Array) -> Array:
        return self.flows[:, payers].any(axis=1)

    def only_pays(self, receivers: Array) -> Array:
        return self.pays(receivers) & ~self.pays(~receivers)

    @property
    def tax_like(self) -> Array:
        """Accounts that pass everything to the government, or that collect taxes and subsidies which cancel."""
        cancels = self.flows.any(axis=1) & ~self.flows.any(axis=0) & (self.sam < 0).any(axis=1)
        return self.has("") & (self.only_pays(self.has("government")) | cancels)


def _by_codes(g: _Guess) -> None:
    # A short code may also name an industry, as ENT for entertainment: an industry pays factors.
    factor_like = np.any([g.named(pattern) for pattern in FACTOR_CODES.values()], axis=0)
    long_codes = np.array([len(code) > 1 for code in g.codes], dtype=bool)
    employs = g.pays(factor_like & g.named(FACTOR_CODES["labour"]) & long_codes)
    for role, pattern in INSTITUTION_CODES.items():
        named = g.named(pattern)
        for preferred in (named & ~employs & long_codes, named & ~employs, named & (role in SINGLE)):
            if role in PRIVATE or not g.has(role).any():
                g.assign(preferred, role, BY_CODE)
    spenders = g.has("household", "government", "investment")
    for role, pattern in FACTOR_CODES.items():
        g.assign(g.named(pattern) & ~g.paid_by(spenders), role, BY_CODE)
    if not g.has("investment").any():
        g.assign(g.named("cap|capital"), "investment", "institutions pay it, so it is the capital account")


def _earners(g: _Guess) -> None:
    unknown = g.has("") & ~g.tax_like
    buys = g.pays(unknown)
    earns = unknown & g.paid_by(g.has(*FACTORS, "enterprise"))
    g.assign(earns & ~g.pays(unknown & ~earns), "enterprise", "it receives factor income and buys nothing")
    g.assign(earns, "household", "it receives factor income and buys goods")
    owned = g.pays(g.has(*PRIVATE)) & ~g.paid_by(g.has(*EARNERS, "government", "investment"))
    g.assign(unknown & owned & ~buys, "capital", "producers pay it and it pays owners. Check: it may be labour")


def _producers(g: _Guess) -> None:
    producer = g.has("") & ~g.tax_like & g.pays(g.has(*FACTORS))
    traded = g.paid_by(producer) | g.pays(g.has("world"))
    delivers = g.paid_by(g.has("") & ~producer & g.pays(producer) & ~g.tax_like)
    g.assign(producer & delivers & ~traded, "activity", "it pays factors and sells to commodity accounts")
    subsistence = g.has("activity").any() & ~g.paid_by(~g.has("household"))
    g.assign(producer & subsistence & ~traded, "activity", "it pays factors, and households consume all it makes")
    g.assign(producer, "sector", "it pays factors and sells to users")


def _commodities(g: _Guess) -> None:
    unknown = g.has("") & ~g.tax_like
    for role, pattern in MARGIN_CODES.items():
        g.assign(unknown & g.named(pattern) & ~g.paid_by(g.has(*INSTITUTIONS)), role, BY_CODE)
    twins = {code[1:] for code in g.codes if code.startswith("c")}
    paired = np.array([code.startswith("a") and code[1:] in twins for code in g.codes], dtype=bool)
    g.assign(unknown & paired & g.has("activity").any(), "activity", "its code pairs with a commodity's")
    # An institution with an unusual code takes in taxes or saving, and must not pass for a good.
    supplied = g.pays(g.has("activity", "world")) & ~g.pays(g.has(*PRIVATE, "investment"))
    g.assign(unknown & supplied, "commodity", "it buys from activities or from abroad")
    goods = g.has(*GOODS)
    between = g.only_pays(goods) & ~g.paid_by(~goods) & (g.flows.sum(axis=1) > 1)
    g.assign(unknown & between, "margin", "several goods pay it, and it buys only goods")
    inputs = g.pays(goods) & g.paid_by(g.has("commodity")) & ~g.paid_by(g.has(*SINGLE, *MARGINS))
    g.assign(unknown & inputs, "activity", "it buys inputs and sells to a commodity account")


def _taxes(g: _Guess) -> None:
    taxes = g.tax_like | (~g.flows.any(axis=0) & ~g.flows.any(axis=1) & g.has("government").any())
    g.assign(taxes & g.paid_by(g.has(*EARNERS)), "direct_tax", "it passes a part of incomes to the government")
    for role, pattern in TAX_CODES.items():
        g.assign(g.named(pattern) & (g.tax_like | (taxes & g.named(r".*ta[xr].*|trf"))), role, BY_CODE)
    # IDT is an indirect tax in most SAMs, but an import duty beside a production tax of another name.
    importers = g.pays(g.has("world"))
    if g.has("production_tax").any() and not g.has("tariff").any():
        duty = g.tax_like & g.named("idt") & ~g.paid_by(~importers)
        g.assign(duty, "tariff", "only importers pay it, beside a production tax. Check: it may be a sales tax")
    g.assign(
        g.tax_like & g.paid_by(g.has("commodity")) & ~g.paid_by(g.has("activity", "sector")),
        "sales_tax",
        "commodities pay it to the government. Check: it may be a tariff",
    )
    g.assign(g.tax_like & g.paid_by(g.has("activity")), "production_tax", "activities pay it to the government")
    doubt = "" if g.has("tariff").any() else ". Check: it may be a tariff"
    g.assign(g.tax_like & g.paid_by(g.has("sector")), "production_tax", f"sectors pay it to the government{doubt}")
