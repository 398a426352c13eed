"""Run redactlint as a user does, and read what it wrote with other people's code."""

import io
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pdfplumber
import pikepdf
import pypdfium2

from redactlint import Policy, load_policy
from redactlint.engine import Job, check_file, fix_file

WIDTH_RULES = {"redaction-width", "glyph-shifts", "redaction-rectangle", "name-only-redaction"}


def policy_of(tmp_path, rules, extends="default"):
    path = tmp_path / "policy.yaml"
    path.write_text(f"extends: {extends}\n{rules}\n")
    return path


def job_for(data, policy="default", **options):
    """`policy` is a name, a path or a loaded policy.

    By name, `foia` and `strict` do not seek identifiers, so that their findings on a scan do not depend on whether
    Tesseract is installed. Pass the loaded policy to test that rule.
    """
    loaded = policy if isinstance(policy, Policy) else load_policy(policy)
    if policy in ("foia", "strict"):
        loaded = replace(loaded, rules=tuple(rule for rule in loaded.rules if rule.name != "personal-identifier"))
    return Job(data, "test.pdf", loaded, **options)


def check(data, policy="default", **options):
    report = check_file(job_for(data, policy, **options))
    assert report.error is None
    return report


def error_of(data, policy="default"):
    return check_file(job_for(data, policy)).error


def found(data, policy="default"):
    """Every finding, as `rule:severity`."""
    return sorted(f"{finding.rule}:{finding.severity}" for finding in check(data, policy).findings)


def serious(data, policy="default"):
    """Every finding above low."""
    return [each for each in found(data, policy) if not each.endswith(":low")]


def content_rules(data, policy="default"):
    """Every finding that is not about a gap's width."""
    return [each for each in found(data, policy) if each.split(":")[0] not in WIDTH_RULES]


def why(data, policy="default"):
    """The names of the evidence and the excuses of all findings."""
    return {name for finding in check(data, policy).findings for name in finding.why}


@contextmanager
def survey_of(data, page=0, policy="default"):
    """What rules are given for a page, counting from 0. Its boxes are exact, where those of a report are rounded."""
    job = job_for(data, policy)
    with job.open() as document, job.surveyed(document, page, always=True) as survey:
        yield survey


def repair(data, policy="default", **options):
    report, output = fix_file(job_for(data, policy, **options))
    assert report.error is None
    return report, output


def fixed(data, policy="default", **options):
    return repair(data, policy, **options)[1]


def chars(data, page=0, password=""):
    with pdfplumber.open(io.BytesIO(data), password=password) as pdf:
        return pdf.pages[page].chars


def line_at(data, baseline):
    return [char for char in chars(data) if abs(char["matrix"][5] - baseline) < 0.01 and char["text"].strip()]


def words(data, page=0, password=""):
    """A page's characters in the order of its content, without white space."""
    return "".join("".join(char["text"] for char in chars(data, page, password)).split())


def positions(data, page=0):
    return [
        (c["text"], round(c["matrix"][4], 2), round(c["matrix"][5], 2)) for c in chars(data, page) if c["text"].strip()
    ]


def rectangles(data, page=0):
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        return [tuple(round(rect[key], 2) for key in ("x0", "y0", "x1", "y1")) for rect in pdf.pages[page].rects]


def picture(data, page=0, scale=1):
    with pypdfium2.PdfDocument(data) as pdf:
        return np.asarray(pdf[page].render(scale=scale).to_pil().convert("L")).astype(int)


def everything(data):
    """All of a file's objects, decoded, in lower case."""
    parts = [data]
    with pikepdf.open(io.BytesIO(data)) as pdf:
        for obj in pdf.objects:
            if isinstance(obj, pikepdf.Stream):
                parts += [obj.stream_dict.unparse(), b"" if obj.get("/Subtype") == "/Image" else obj.read_bytes()]
            elif isinstance(obj, pikepdf.Object):
                parts.append(obj.unparse(resolved=True))
    return b"\n".join(parts).lower()


def holds(data, secret):
    """Whether the secret is anywhere in the file, in any usual encoding."""
    forms = [
        spelt.encode(code) for spelt in (secret, secret.lower(), secret.upper()) for code in ("utf-8", "utf-16-be")
    ]
    whole = everything(data)
    return any(form.lower() in whole or form.hex().encode() in whole for form in forms)


def opened(data, **options):
    return pikepdf.open(io.BytesIO(data), **options)
