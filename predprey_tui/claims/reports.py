"""Findings for other programs: plain data for JSON, and JUnit XML."""

from collections.abc import Sequence
from xml.etree import ElementTree

from predprey_tui.claims.claim import Claim
from predprey_tui.claims.findings import Findings
from predprey_tui.claims.verify import Check
from predprey_tui.expressions import NoValue, source
from predprey_tui.support.text import plain


def findings_data(findings: Findings) -> dict[str, object]:
    found, tally = findings.counterexample, findings.tally
    values = {
        source(node): None if isinstance(value, NoValue) else value
        for node, value in (found.parts if found else ())
    }
    return {
        "outcome": findings.outcome,
        "proved": findings.proof is not None,
        "standing": findings.standing,
        "covers": findings.proof.cover if findings.proof else None,
        "why_not_proved": findings.why_unproved or None,
        "counterexample": dict(found.values) if found else None,
        "examples": tally.met,
        "tried": tally.tried,
        "decided": tally.decided,
        "no_value": tally.missing,
        "undecided": tally.undecided,
        "summary": findings.summary,
        "remark": findings.remark,
        "values": values if found else None,
        "command": found.command if found else None,
    }


def claim_data(claim: Claim) -> dict[str, object]:
    stated = claim.conjecture
    return {
        "id": claim.id,
        "model": claim.model,
        "lesson": claim.lesson,
        "source": claim.source,
        "says": claim.says,
        "statement": source(stated.statement),
        "assume": [source(each) for each in stated.assumptions],
        "set": stated.base.changes,
        "vary": {name: str(span) for name, span in stated.vary.items()},
        "proof": claim.proof,
        "expected": claim.expected,
        "needs_proof": claim.needs_proof,
        "repair": claim.repair,
    }


def check_data(check: Check) -> dict[str, object]:
    return claim_data(check.claim) | findings_data(check.findings) | {"passed": check.passed}


def junit(checks: Sequence[Check]) -> str:
    totals = {
        "tests": str(len(checks)),
        "failures": str(sum(not check.passed for check in checks)),
        "errors": "0",
        "time": f"{sum(check.seconds for check in checks):.3f}",
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name="predprey verify")
    for check in checks:
        claim, findings = check.claim, check.findings
        case = ElementTree.SubElement(
            suite,
            "testcase",
            classname=plain(claim.model),
            name=claim.id,
            time=f"{check.seconds:.3f}",
        )
        lines = [claim.says, findings.summary, findings.remark, str(findings.tally)]
        lines += [findings.counterexample.command] if findings.counterexample else []
        if not check.passed:
            message = f"Expected: {claim.expectation}. {findings.summary} {findings.remark}".strip()
            ElementTree.SubElement(case, "failure", message=message, type=check.outcome)
        ElementTree.SubElement(case, "system-out").text = "\n".join(map(plain, filter(None, lines)))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"
