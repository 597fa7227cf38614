"""The words that labs write in place of a number."""

ACTIVE = frozenset({"active", "yes", "y", "true", "hit", "positive", "pos", "wahr", "vrai"})
INACTIVE = frozenset(
    {"inactive", "not active", "no", "n", "false", "no hit", "non-hit", "negative", "neg"}
    | {"falsch", "faux"}
)
MISSING = frozenset(
    {"na", "n/a", "n.a.", "n.a", "nan", "nd", "n.d.", "n.d", "n/d", "nt", "n.t.", "n/t", "none"}
    | {"null", "<na>", "-", "--", "---", "–", "—", ".", "?", "missing", "failed", "fail"}
    | {"not determined", "not tested", "not measured", "untested", "inconclusive", "unspecified"}
    | {"#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#null!", "#name?"}
)
