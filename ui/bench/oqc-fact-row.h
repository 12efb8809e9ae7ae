/* A line of a list on the Bench page: a sign, a title, what there is to say, and maybe a button. */
#pragma once

#include <adwaita.h>

#define OQC_TYPE_FACT_ROW (oqc_fact_row_get_type ())
G_DECLARE_FINAL_TYPE (OqcFactRow, oqc_fact_row, OQC, FACT_ROW, GtkBox)

typedef enum
{
  OQC_FACT_PLAIN,
  OQC_FACT_GOOD,
  OQC_FACT_BAD,
} OqcFactKind;

/* @status is a word or two; @detail is nullable. Returns: (transfer none) */
OqcFactRow *oqc_fact_row_append (GtkBox *list, OqcFactKind kind, const char *title,
                                 const char *detail, const char *status);
