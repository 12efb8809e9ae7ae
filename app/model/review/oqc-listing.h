/* Rows of plain text, made ready on a worker so that sorting them costs little. */
#pragma once

#include <gio/gio.h>

typedef enum
{
  OQC_COLUMN_TEXT,
  OQC_COLUMN_WIDE, /* takes a share of the spare width */
  OQC_COLUMN_NUMBER,
  OQC_COLUMN_TAG, /* a word in a pill */
} OqcColumnKind;

/* A list of them ends with a NULL title. */
typedef struct
{
  const char *title; /* to be translated */
  OqcColumnKind kind;
  guint width;          /* in characters, at the least */
  gboolean is_optional; /* it is left out while the first row has no text for it */
} OqcColumn;

#define OQC_TYPE_LIST_ROW (oqc_list_row_get_type ())
G_DECLARE_FINAL_TYPE (OqcListRow, oqc_list_row, OQC, LIST_ROW, GObject)

const char *oqc_list_row_get_text (OqcListRow *self, guint column);
/* Returns: (nullable): a style class. */
const char *oqc_list_row_get_style (OqcListRow *self, guint column);
/* @out_sample: the unit that it leads to, or 0 for the lot. Returns: (nullable): that lot's name.
 */
const char *oqc_list_row_get_target (OqcListRow *self, guint *out_sample);
/* Numbers within a text go by their value, and letter case counts for nothing. */
int oqc_list_row_compare (OqcListRow *self, OqcListRow *other, guint column);

typedef struct
{
  const OqcColumn *columns;
  GPtrArray *rows; /* of OqcListRow */

  /* Of a page. */
  char *search;      /* as it was typed */
  guint most;        /* rows */
  guint n_offered;   /* whether they matched or not */
  gboolean has_more; /* that match */

  /*< private >*/
  GStrv words;
  GStringChunk **texts; /* a counted box, which the rows share */
  GHashTable *keys;     /* from a text to what it is sorted by */
} OqcListing;

/* Returns: (transfer full) */
OqcListing *oqc_listing_new (const OqcColumn *columns);
void oqc_listing_free (gpointer listing);

#define OQC_LISTING_PAGE 500
/* The first rows that match a search, of a list that may be long. @arguments are a query's: the
 * search, and how many rows. Each may be left out. Returns: (transfer full) */
OqcListing *oqc_listing_new_page (const OqcColumn *columns, const char *const *arguments);
/* Whether to add a row that reads as @texts, which end with NULL: each word of the search must be
 * in one of them. A full page still takes a row whose first text is the search. */
gboolean oqc_listing_offer (OqcListing *self, const char *const *texts);

/* As a sample: the row leads to a try outside any lot, whose id stands for the lot's name. */
#define OQC_OUTSIDE_ANY_LOT G_MAXUINT

/* @lot_name is nullable. A cell for each column follows. */
void oqc_listing_begin_row (OqcListing *self, const char *lot_name, guint sample);
/* NULL is "". @style is static, or NULL. */
void oqc_listing_add (OqcListing *self, const char *text, const char *style);
void oqc_listing_take (OqcListing *self, char *text, const char *style);
void oqc_listing_add_count (OqcListing *self, guint count);
/* Shows a stored time as local time. */
void oqc_listing_add_time (OqcListing *self, const char *stored);

/* Makes @store hold these rows, and leaves alone those at its ends that read the same, so that
 * they need no sorting again. */
void oqc_listing_update_store (const OqcListing *self, GListStore *store);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcListing, oqc_listing_free)
