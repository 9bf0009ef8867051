"""What oocsat itself prints about a code, when that is saved and read back."""

import re

_HEADLINE = re.compile(
    r"^(?:optimal|feasible|unknown|design)(?: under the [a-z ]++)?: (?:\d++ (?:codeword|set|ruler)|a \()",
    re.MULTILINE,
)
_ABOUT_THE_SEARCH = re.compile(
    r"^(?:(?:Proved|Found|Checked|Maximal|Shorter|Given|Weights?|Length|Receiver|Model|Number|Between"
    r"|Referee|CP-SAT|Searched|Rule|Moved|Rate|Activity|Layout): "
    r"|length \d++ is |no length (?:was|is) ).*+",
    re.MULTILINE,
)
_NOT_REACHED = re.compile(r"(?<= code) (?:with [\d +]++codewords? was neither|gives \d++ users? an).*+")
_EXTRACT = re.compile(
    r"\A(?:valid:|not valid as) a \((?:(\d++)x)?(\d++), \{?([\d,]+?)\}?, \{?([\d,]+?)\}?, (\d++)\)(?s:.*?)\nExtract: .*"
)
_GIVEN = {"min_gap": "no gap below", "max_span": "no span above", "forbid_differences": "no difference"}
_SET = re.compile(r"^(?=Set \d++: length)", re.MULTILINE)


def without_facts(text: str, passed_over: list[str]) -> str:
    """These lines name other sizes, lengths and difference sets than those of the code below them."""
    if extracted := _EXTRACT.search(text[:20_000]):  # the verdict above it is on other codewords
        weights = f"w={extracted[3]}" if "," in extracted[4] else "(mixed weights)"
        limits = f"{weights} lambda_a={extracted[4]} lambda_c={extracted[5]} n={extracted[2]} {_given_in(extracted[0])}"
        above = f"# {limits}" + (f" wavelengths={extracted[1]}, as (wavelength, chip)" if extracted[1] else "")
        return above + "\n" * extracted[0].count("\n") + text[extracted.end() :]
    if not _HEADLINE.search(text[:5_000]):
        return text
    if design := re.search(r"^design: .*\n", text, re.MULTILINE):  # it is given again below a long list
        text = text[: design.end()] + text[design.end() :].replace(design[0], "\n", 1)
    passed_over.append("the status and the other lines about the search")
    is_narrowed = re.search(r"^(?:Given: .*(?: kept|multipliers)|Weights: )", text[:5_000], re.MULTILINE)
    stated = [_given_in(text)]
    stated += ["status=optimal"] * bool(re.match(r"optimal[a-z ]*+: \d++ codeword", text) and not is_narrowed)
    stated += ["rule=edop"] * bool(_SET.search(text) and "\nRule:     the periodic" not in text)
    if re.search(r"^Given: .* kept", text[:5_000], re.MULTILINE):  # kept codewords may have any weight
        text = re.sub(
            r"(?<= a )\((\d++), \S++, (\d++), (\d++)\)", r"n=\1 lambda_a=\2 lambda_c=\3 mixed-weight", text, count=1
        )
    text = _ABOUT_THE_SEARCH.sub("# " + " ".join(stated), text, count=1)
    if _SET.search(text):  # as lists of lists, the sets are a family
        text = re.sub(r"(?m)^  (\{.*\})$", r"[\1]", text)
    return _SET.sub("# ", _NOT_REACHED.sub("", _ABOUT_THE_SEARCH.sub("", text)))


def _given_in(text: str) -> str:
    """Return the constraints of the lines "Given:", as the comment at the head of a file states them."""
    given = ", ".join(re.findall(r"^Given: .*+", text, re.MULTILINE))
    found = {name: ",".join(re.findall(rf"{words} (\d++)", given)) for name, words in _GIVEN.items()}
    stated = [f"{name}={values}" for name, values in found.items() if values]
    return " ".join(stated + ["one pulse per chip"] * ("one pulse per chip" in given))
