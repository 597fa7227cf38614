"""What the headings of screening tables usually mean."""

import re

from boise_nb.data.reading.cells import cleaned


def _words(heading: str) -> str:
    heading = re.sub(r"[(\[].*?[)\]]", " ", heading)
    return " ".join(re.findall(r"[^\W_]+|[#%]", cleaned(heading)))


class Names:
    """A family of headings, matched on their words: case, punctuation and brackets aside."""

    def __init__(self, pattern: str) -> None:
        self._pattern = re.compile(pattern)

    def __call__(self, heading: str) -> bool:
        return len(heading) < 80 and self._pattern.fullmatch(_words(heading)) is not None


_TAIL = r"s?( ?(name|id|chembl id|symbol|code|number|no))?"
TARGET = Names(rf"(target|kinase|protein|enzyme|gene|receptor|cell ?line|cell|assay){_TAIL}")
COMPOUND = Names(
    rf"(compound|cmpd|cpd|drug|molecule|mol|inhibitor|ligand|informer|(pubchem )?cid){_TAIL}"
)
IDENTIFIER = Names(r"|(\w+ )*(id|name|label|sample|index)s?|row|rownames?|unnamed \d+")
VALUE = Names(r"(standard )?(value|reading|result|activity|active|outcome|label)s?")
OUTCOME = Names(r"(\w+ )*(result|outcome)s?")
UNIT = Names(r"((standard|value|activity|result) )?units?")
MEASURE = Names(
    r"(standard|activity|measurement|result|value|affinity) type"
    r"|(measure|measurement|endpoint|readout|parameter|metric)( type| name)?"
)
KNOWN_MEASURE = Names(r"p?(ic|ec|gi|ac) ?50|p?k[id]|(% )?inhibition|auc")
RELATION = Names(r"((standard|value|activity|result) )?(relation|qualifier|operator|modifier)")
SUMMARY = Names(
    r"(grand |column |row )?(total|sum|mean|average|avg|median|sd|stdev|std dev|count)s?"
    r"|standard deviation|summe|mittelwert|gesamt|all"
)
DESCRIPTION = Names(
    r"([^\W\d]+ )*(smiles|inchi|inchikey|family|group|class|category|type|chemotype|series|tissue"
    r"|notes?|comments?|description|remarks?|supplier|vendor|source|organism|units?)"
)
NUMERIC_METADATA = Names(
    r"([^\W\d]+ )*(ids?|cid|sid|pmid|pubmed|number|num|no|nr|index|#|conc|concentration|dose|mw"
    r"|molwt|weight|mass|[acx]?log[pd]|t?psa|hb[ad]|purity|year|plate|well|batch|lot|replicate"
    r"|length|entrez|atoms|count|rank|solubility|time|date|km)( [^\W\d]+)?|unnamed \d+"
)
