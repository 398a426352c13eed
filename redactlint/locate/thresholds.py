"""The numbers that several modules must agree on. A threshold that one module uses is defined in that module.

Each name ends in its unit. Levels are out of 255, and a share is between 0 and 1.
"""

# Spaces along a line of text.
WORD_GAP_EMS = 0.13  # glyphs further apart are in different words
STRETCHED_EMS = 0.01  # a word gap that was changed by more belongs to a justified line
PHRASE_GAP_EMS = 1.3  # the widest space within a phrase: nearer words are a mark's neighbours
COLUMN_GAP_EMS = 0.8  # live text: this much beyond the line's usual word gap starts another column
TYPED_TAB_SPACES = 3  # this many space characters in a row were typed to line up a column
SCAN_COLUMN_GAP_EMS = 1.5  # a scan: the whole space that starts another column
SAME_BASELINE_EMS = 0.25  # baselines that are nearer are those of one line
SAME_JUMP_EMS = 0.36  # the most by which the ends of a jump in the text may differ from those of its mark
RAGGED_EMS = 8.0  # by which a line of a ragged paragraph may fall short of its column
WIDEST_PITCH_EMS = 2.7  # from one baseline of a paragraph to the next, up to double spacing
LONGEST_NAME_EMS = 18.0  # the width of a longer gap points to no name
USUAL_PRINT_POINTS = 11.0  # the type size that is assumed where no print gives one

# The size of a mark.
BOX_PADDING_POINTS = 2.5  # by which a mark may be longer than its text, at either end
THINNEST_MARK_POINTS = 4.5  # unless it hides text
TALLEST_LINE_MARK_EMS = 2.4  # a taller mark covers a block of lines
BACKGROUND_PAGE_SHARE = 0.9  # a larger shape is the page's background
LONGEST_LABEL_GLYPHS = 120
LONGEST_PSEUDONYM_LETTERS = 16  # of a label that is no exemption code
THICKEST_RULE_POINTS = 2.5  # of a table's rule or an underline that is drawn as a path

# The colour of a black or grey mark. The prefilter must pass all that the classifier would accept.
PALEST_MARK_LEVEL = 225  # a paler box is a form's blank
PREFILTER_PALEST_LEVEL = PALEST_MARK_LEVEL + 10
GREY_SPREAD_LEVELS = 17.85  # the most by which the channels of a grey may differ
PREFILTER_GREY_SPREAD_LEVELS = 25
SCANNED_GREY_SPREAD_LEVELS = 32  # scanners and JPEG compression add a tint
DARKEST_PAPER_LEVEL = 150

# What makes a page a scan.
SCAN_PAGE_SHARE = 0.7  # images fill this much of the page
OCR_PAGE_SHARE = 0.5  # the same, when asking only whether its text is OCR or is missing
MOST_STAMP_GLYPHS = 200  # the live text that a Bates stamp or a header adds to a scan
