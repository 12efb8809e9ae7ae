#include "app/model/review/oqc-listing.h"

#include "app/model/review/oqc-review-words.h"
#include "app/report/oqc-plain-text.h"

#include <string.h>

#define MOST_COLUMNS 10

typedef struct
{
  const char *text, *sort_key, *style;
} Cell;

struct _OqcListRow
{
  GObject parent_instance;
  GStringChunk **texts;
  const char *lot_name;
  guint sample, n_cells;
  Cell cells[MOST_COLUMNS];
};

G_DEFINE_FINAL_TYPE (OqcListRow, oqc_list_row, G_TYPE_OBJECT)

static void
clear_texts (gpointer box)
{
  g_string_chunk_free (*(GStringChunk **) box);
}

static void
oqc_list_row_finalize (GObject *object)
{
  g_atomic_rc_box_release_full (OQC_LIST_ROW (object)->texts, clear_texts);
  G_OBJECT_CLASS (oqc_list_row_parent_class)->finalize (object);
}

static void
oqc_list_row_class_init (OqcListRowClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_list_row_finalize;
}

static void
oqc_list_row_init (OqcListRow *self)
{
}

const char *
oqc_list_row_get_text (OqcListRow *self, guint column)
{
  return self->cells[column].text;
}

const char *
oqc_list_row_get_style (OqcListRow *self, guint column)
{
  return self->cells[column].style;
}

const char *
oqc_list_row_get_target (OqcListRow *self, guint *out_sample)
{
  *out_sample = self->sample;
  return self->lot_name;
}

int
oqc_list_row_compare (OqcListRow *self, OqcListRow *other, guint column)
{
  return strcmp (self->cells[column].sort_key, other->cells[column].sort_key);
}

/* Full-width letters, as an input method gives them, become the ordinary ones. */
static char *
fold (const char *text)
{
  if (g_str_is_ascii (text))
    return g_ascii_strdown (text, -1);

  g_autofree char *normal = g_utf8_normalize (text, -1, G_NORMALIZE_NFKC);

  return g_utf8_casefold (normal, -1);
}

OqcListing *
oqc_listing_new (const OqcColumn *columns)
{
  OqcListing *self = g_new (OqcListing, 1);

  *self = (OqcListing){ .columns = columns,
                        .rows = g_ptr_array_new_with_free_func (g_object_unref),
                        .texts = g_atomic_rc_box_new (GStringChunk *),
                        .keys = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_free) };
  *self->texts = g_string_chunk_new (4096);
  return self;
}

void
oqc_listing_free (gpointer listing)
{
  OqcListing *self = listing;

  g_ptr_array_unref (self->rows);
  g_hash_table_unref (self->keys);
  g_free (self->search);
  g_strfreev (self->words);
  g_atomic_rc_box_release_full (self->texts, clear_texts);
  g_free (self);
}

OqcListing *
oqc_listing_new_page (const OqcColumn *columns, const char *const *arguments)
{
  OqcListing *self = oqc_listing_new (columns);
  gboolean is_first = arguments[0] == NULL;
  g_autofree char *folded = fold (is_first ? "" : arguments[0]);

  self->search = g_strdup (is_first ? "" : arguments[0]);
  self->words = g_strsplit (g_strstrip (folded), " ", -1);
  self->most = is_first || arguments[1] == NULL ? OQC_LISTING_PAGE
                                                : (guint) g_ascii_strtoull (arguments[1], NULL, 10);
  return self;
}

static gboolean
has_every_word (const OqcListing *self, const char *const *texts)
{
  if (self->words[0] == NULL)
    return TRUE;

  g_autofree char *joined = g_strjoinv (" ", (GStrv) texts);
  g_autofree char *valid = g_utf8_make_valid (joined, -1);
  g_autofree char *folded = fold (valid);

  for (guint i = 0; self->words[i] != NULL; i++)
    if (strstr (folded, self->words[i]) == NULL)
      return FALSE;
  return TRUE;
}

gboolean
oqc_listing_offer (OqcListing *self, const char *const *texts)
{
  gboolean is_full = self->rows->len >= self->most;

  self->n_offered++;
  if (!has_every_word (self, texts))
    return FALSE;
  if (!is_full || g_ascii_strcasecmp (texts[0], self->search) == 0)
    return TRUE;
  self->has_more = TRUE;
  return FALSE;
}

void
oqc_listing_begin_row (OqcListing *self, const char *lot_name, guint sample)
{
  OqcListRow *row = g_object_new (OQC_TYPE_LIST_ROW, NULL);

  row->texts = g_atomic_rc_box_acquire (self->texts);
  row->lot_name = lot_name != NULL ? g_string_chunk_insert (*self->texts, lot_name) : NULL;
  row->sample = sample;
  g_ptr_array_add (self->rows, row);
}

static const char *
keep (OqcListing *self, char *text)
{
  g_autofree char *taken = text;

  return g_string_chunk_insert (*self->texts, taken);
}

static Cell *
next_cell (OqcListing *self)
{
  OqcListRow *row = self->rows->pdata[self->rows->len - 1];

  g_assert (row->n_cells < MOST_COLUMNS && self->columns[row->n_cells].title != NULL);
  return &row->cells[row->n_cells++];
}

void
oqc_listing_add (OqcListing *self, const char *text, const char *style)
{
  Cell *known = g_hash_table_lookup (self->keys, text != NULL ? text : "");
  Cell *cell = next_cell (self);

  if (known == NULL)
    {
      known = g_new (Cell, 1);
      known->text = keep (self, oqc_plain_text_dup_lines (text));
      g_autofree char *folded = fold (known->text);

      known->sort_key = keep (self, g_utf8_collate_key_for_filename (folded, -1));
      g_hash_table_insert (self->keys, (gpointer) known->text, known);
    }
  *cell = (Cell){ known->text, known->sort_key, style };
}

void
oqc_listing_take (OqcListing *self, char *text, const char *style)
{
  oqc_listing_add (self, text, style);
  g_free (text);
}

void
oqc_listing_add_count (OqcListing *self, guint count)
{
  oqc_listing_take (self, g_strdup_printf ("%u", count), NULL);
}

void
oqc_listing_add_time (OqcListing *self, const char *stored)
{
  const char *text = keep (self, oqc_review_words_time (stored));

  *next_cell (self) = (Cell){ text, keep (self, g_strdup (stored != NULL ? stored : "")) };
}

static gboolean
reads_the_same (OqcListRow *row, GListStore *store, guint position)
{
  g_autoptr (OqcListRow) other = g_list_model_get_item (G_LIST_MODEL (store), position);

  for (guint i = 0; i < row->n_cells; i++)
    if (!g_str_equal (row->cells[i].text, other->cells[i].text)
        || row->cells[i].style != other->cells[i].style)
      return FALSE;
  return row->sample == other->sample && g_strcmp0 (row->lot_name, other->lot_name) == 0;
}

void
oqc_listing_update_store (const OqcListing *self, GListStore *store)
{
  guint start = 0, old_end = g_list_model_get_n_items (G_LIST_MODEL (store));
  guint new_end = self->rows->len;

  while (start < MIN (old_end, new_end) && reads_the_same (self->rows->pdata[start], store, start))
    start++;
  for (; start < MIN (old_end, new_end)
         && reads_the_same (self->rows->pdata[new_end - 1], store, old_end - 1);
       old_end--)
    new_end--;
  if (start < MAX (old_end, new_end))
    g_list_store_splice (store, start, old_end - start,
                         new_end > start ? self->rows->pdata + start : NULL, new_end - start);
}
