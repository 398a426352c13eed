"""The names of the evidence and the excuses behind a verdict. Reports give them as `why`, so they never change."""

import enum


class Why(enum.StrEnum):
    """`docs/judging.md` says what each name means."""

    # How content is hidden.
    PAINTED_OVER = "painted-over"
    SAME_COLOUR = "same-colour"
    NOT_PAINTED = "not-painted"
    NO_PRINT = "no-print"
    FAINT_PRINT = "faint-print"
    DIFFERS = "differs-from-page"

    # What shows that it was hidden on purpose.
    FITTED_COVER = "fitted-cover"
    HOLE_IN_LINE = "hole-in-line"
    AT_MARK = "at-mark"
    NO_EXCUSE = "no-excuse"

    # What raises the severity of content that has an excuse.
    REDACTED_DOCUMENT = "redacted-document"
    ANY_WORD = "any-word"

    # Excuses.
    CROPPED = "cropped"
    LAYER_OFF = "layer-off"
    NEVER_SHOWN = "never-shown"
    FILLER = "filler"
    WATERMARK = "watermark"
    STRAY = "stray"
    DUPLICATE = "duplicate"
    BUILD = "build"
    REPLACED = "replaced"
    PARTLY_VISIBLE = "partly-visible"
    BACKDROP = "backdrop"
    OCR_NOISE = "ocr-noise"
    OFF_ITS_PRINT = "off-its-print"
    NOT_COMPARED = "not-compared"

    # Why a place is a redaction mark.
    COVERS_TEXT = "covers-text"
    COVERS_GRAPHICS = "covers-graphics"
    EXEMPTION_LABEL = "exemption-label"
    STANDS_FOR_WORDS = "stands-for-words"
    LIKE_OTHER_MARKS = "like-other-marks"
    REDACT_ANNOTATION = "redact-annotation"
    GAP_TAG = "gap-tag"
    FILLER_CHARACTERS = "filler-characters"
    BLOCK_FONT = "block-font"
    WITHHELD_TERM = "withheld-term"
    PLACEHOLDER = "typed-placeholder"
    LIKE_OTHER_PAGES = "like-other-pages"
    CODE_IN_MARGIN = "code-in-margin"
    HOLE_BENEATH = "hole-beneath"
    BLACK_BAR = "black-bar"
    NOT_MEASURED = "not-measured"

    # A person's decisions.
    REDACTED_BY_REVIEWER = "redacted-by-reviewer"
    MARKED_BY_REVIEWER = "marked-by-reviewer"
    LEFT_BY_REVIEWER = "left-by-reviewer"

    # How print with no text was searched.
    READ_BY_OCR = "read-by-ocr"
    TEXT_LAYER_ONLY = "text-layer-only"
    NOT_SEARCHED = "not-searched"

    # The groups of measures that the mark model weighs.
    TONE = "tone"
    SHAPE = "shape"
    LABEL = "label"
    ON_PAPER = "on-paper"
    IN_LINE = "in-line"
    IN_BLOCK = "in-block"
    STANDS_ALONE = "stands-alone"
    KIND_OF_PAGE = "kind-of-page"


HARMLESS = frozenset({Why.FILLER, Why.WATERMARK, Why.OCR_NOISE, Why.OFF_ITS_PRINT})
"""Text with these excuses tells a reader nothing new, so neither a mark nor a policy raises its severity."""
