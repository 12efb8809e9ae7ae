/* What a report says, apart from how it looks. All of its text is plain, never markup. */
#pragma once

#include "app/chart/oqc-chart.h"
#include "app/quality/oqc-tally.h"

typedef enum
{
  OQC_BLOCK_VERDICT,   /* label: the word; text: why */
  OQC_BLOCK_ALERT,     /* label and text, not to be missed */
  OQC_BLOCK_HEADING,   /* text */
  OQC_BLOCK_NOTE,      /* text */
  OQC_BLOCK_FACTS,     /* cells: a name and a value, in turn */
  OQC_BLOCK_TABLE,     /* cells: row by row, the header first */
  OQC_BLOCK_FIGURE,    /* chart; label: its title; text: its caption. Either may be "". */
  OQC_BLOCK_SIGNATURE, /* cells: a role for each line to sign on */
} OqcBlockKind;

typedef struct
{
  char *text;
  gboolean strong;
} OqcCell;

typedef struct
{
  OqcBlockKind kind;
  char *label, *text;
  OqcVerdict verdict;
  char *alignment; /* l or r for each column */
  GArray *cells;   /* of OqcCell */
  OqcChart *chart;
  double height;   /* of the chart, in points */
  gboolean narrow; /* a figure, or a fact, takes half the width */
} OqcBlock;

typedef struct
{
  char *title;   /* "Lot inspection report" */
  char *subject; /* "Lot 17" */
  char *mark;    /* for the head of every page; may be "" */
  char *footer;
  GPtrArray *blocks;
  guint n_first_page; /* so many blocks make the first page */
} OqcDocument;

/* In points: A4 within its margins, and the space between two narrow figures. */
#define OQC_DOCUMENT_WIDTH 499.0
#define OQC_DOCUMENT_GUTTER 19.0

/* Under each line to sign on. */
#define OQC_SIGNATURE_FIELDS                                                                       \
  {                                                                                                \
    "Name", "Signature", "Date"                                                                    \
  }

OqcDocument *oqc_document_new (const char *title, const char *subject, const char *mark,
                               const char *footer);
void oqc_document_free (OqcDocument *self);

/* These return (transfer none). @label and @text may be NULL for "". */
OqcBlock *oqc_document_add (OqcDocument *self, OqcBlockKind kind, const char *label,
                            const char *text);
OqcBlock *oqc_document_add_facts (OqcDocument *self);
/* Takes a header for each letter of @alignment, and NULL. */
OqcBlock *oqc_document_add_table (OqcDocument *self, const char *alignment,
                                  ...) G_GNUC_NULL_TERMINATED;
/* Takes @chart. */
OqcBlock *oqc_document_add_figure (OqcDocument *self, OqcChart *chart, double height,
                                   const char *title, const char *caption);
void oqc_document_add_heading (OqcDocument *self, const char *text);
void oqc_document_add_note (OqcDocument *self, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Each adds the next cell. NULL is "". */
void oqc_block_add (OqcBlock *self, const char *text);
void oqc_block_take (OqcBlock *self, char *text);
void oqc_block_printf (OqcBlock *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
void oqc_block_add_fact (OqcBlock *self, const char *name, const char *format, ...)
    G_GNUC_PRINTF (3, 4);
/* Of the cell last added. */
void oqc_block_set_strong (OqcBlock *self, gboolean strong);
const OqcCell *oqc_block_get_cell (const OqcBlock *self, guint index);
double oqc_block_get_figure_width (const OqcBlock *self);

/* Each returns (transfer full). Of the figures, text has only the narrow ones' captions. */
char *oqc_document_to_text (const OqcDocument *self);
char *oqc_document_to_html (const OqcDocument *self);
GBytes *oqc_document_to_pdf (const OqcDocument *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcDocument, oqc_document_free)
