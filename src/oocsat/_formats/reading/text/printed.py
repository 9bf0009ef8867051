"""What oocsat itself prints about a code, when that is saved and read back."""

import re

_HEADLINE = re.compile(
    r"^(?:optimal|feasible|unknown|design)(?: under the [a-z ]++)?: (?:\d++ (?:codeword|set|ruler)|a \()",
    re.MULTILINE,
)
_ABOUT_THE_SEARCH = re.compile(
    r"^(?:(?:Proved|Found|Checked|Maximal|Shorter|Given|Weights?|Length|Receiver|Model|Number|Between"
    r"|Referee|CP-SAT|Searched): "
    r"|length \d++ is |no length (?:was|is) ).*+",
    re.MULTILINE,
)
_NOT_REACHED = re.compile(r"(?<= code) (?:with [\d +]++codewords? was neither|gives \d++ users? an).*+")
_EXTRACT = re.compile(
    r"\A(?:valid:|not valid as) a \((?:(\d++)x)?(\d++), \S++, \{?(?:\d++,)*+(\d++)\}?, (\d++)\)(?s:.*?)\nExtract: .*"
)
_SET = re.compile(r"^(?=Set \d++: length)", re.MULTILINE)


def without_facts(text: str, passed_over: list[str]) -> str:
    """These lines name other sizes, lengths and difference sets than those of the code below them."""
    if extracted := _EXTRACT.search(text[:20_000]):  # the verdict above it is on other codewords
        limits = f"(mixed weights) lambda_a={extracted[3]} lambda_c={extracted[4]} n={extracted[2]}"
        above = f"# {limits}" + (f" wavelengths={extracted[1]}, as (wavelength, chip)" if extracted[1] else "")
        return above + "\n" * extracted[0].count("\n") + text[extracted.end() :]
    if not _HEADLINE.search(text[:5_000]):
        return text
    if design := re.search(r"^design: .*\n", text, re.MULTILINE):  # it is given again below a long list
        text = text[: design.end()] + text[design.end() :].replace(design[0], "\n", 1)
    passed_over.append("the status and the other lines about the search")
    if re.search(r"^Given: .* kept", text[:5_000], re.MULTILINE):  # kept codewords may have any weight
        text = re.sub(
            r"(?<= a )\((\d++), \S++, (\d++), (\d++)\)", r"n=\1 lambda_a=\2 lambda_c=\3 mixed-weight", text, count=1
        )
    text = re.sub(r"^Given: .*(one pulse per chip).*", r"# \1", text, count=1, flags=re.MULTILINE)
    if _SET.search(text):  # as lists of lists, the sets are a family
        text = re.sub(r"(?m)^  (\{.*\})$", r"[\1]", text)
    return _SET.sub("# ", _NOT_REACHED.sub("", _ABOUT_THE_SEARCH.sub("", text)))
