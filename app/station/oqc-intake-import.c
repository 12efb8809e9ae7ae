/* Opening lots from a table. */
#include "app/station/oqc-intake.h"

#include "app/files/oqc-sheet.h"
#include "app/station/oqc-records-private.h"

/* They are opened in one transaction, for which other programs have to wait. */
#define MOST_LOTS 5000

enum
{
  LOT,
  MODULE,
  SUPPLIER,
  OPERATOR,
  BUS,
  SUPPLY,
  STANDARD,
  SIZE, /* last, as the only one that is not text */
};

static const OqcSheetColumn columns[] = {
  [LOT] = { "lot|lot name|lot no|lot number|lot id|batch|批号|批號|批次", TRUE },
  [MODULE] = { "module|part|part no|part number|pn|型号|型號|料号|料號", TRUE },
  [SUPPLIER] = { "supplier|supplier name|vendor|vendor name|manufacturer|maker|供应商|供應商|"
                 "供应商名称|供應商名稱|厂商|廠商|制造商|製造商" },
  [OPERATOR] = { "operator|inspector|检验员|檢驗員" },
  [BUS] = { "bus" },
  [SUPPLY] = { "supply" },
  [STANDARD] = { "standard" },
  [SIZE] = { "size|lot size|quantity|qty|units|数量|數量|批量", TRUE },
};

/* Sets @cells to the row's texts, with NULL for an empty one. */
static gboolean
read_row (OqcSheet *sheet, guint row, const char **cells, guint *size, GError **error)
{
  for (guint column = 0; column < SIZE; column++)
    {
      cells[column] = oqc_sheet_get_text (sheet, row, column, error);
      if (cells[column] == NULL)
        return FALSE;
      if (*cells[column] != '\0')
        continue;
      if (columns[column].required)
        return oqc_sheet_refuse (sheet, row, error, "%s is empty; fill it in",
                                 oqc_sheet_get_heading (sheet, column));
      cells[column] = NULL;
    }
  return oqc_sheet_get_count (sheet, row, SIZE, 1, size, error);
}

static gboolean
open_rows (OqcRecords *records, OqcEquipment *equipment, OqcSheet *sheet, const char *operator_name,
           GPtrArray *lots, GError **error)
{
  g_autoptr (GHashTable) lines = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  if (oqc_sheet_get_n_rows (sheet) > MOST_LOTS)
    return oqc_sheet_refuse (sheet, MOST_LOTS, error, "there are over %d lots; split the file",
                             MOST_LOTS);
  for (guint row = 0; row < oqc_sheet_get_n_rows (sheet); row++)
    {
      const char *cells[SIZE] = { NULL };
      OqcLotRequest request = { .seed = oqc_intake_new_seed () };

      if (!read_row (sheet, row, cells, &request.size, error))
        return FALSE;

      g_autofree char *key = g_ascii_strdown (cells[LOT], -1);
      guint earlier = GPOINTER_TO_UINT (g_hash_table_lookup (lines, key));

      if (earlier > 0)
        return oqc_sheet_refuse (sheet, row, error,
                                 "lot %s is on line %u too; remove or rename one", cells[LOT],
                                 earlier);
      g_hash_table_insert (lines, g_steal_pointer (&key),
                           GUINT_TO_POINTER (oqc_sheet_get_line (sheet, row)));
      request.name = cells[LOT];
      request.supplier = cells[SUPPLIER];
      request.standard = cells[STANDARD];
      request.operator_name = cells[OPERATOR] != NULL ? cells[OPERATOR] : operator_name;

      g_autoptr (OqcProfile) profile = oqc_intake_choose_profile (
          &request, equipment, cells[MODULE], cells[BUS], cells[SUPPLY], error);
      g_autoptr (OqcLot) lot =
          profile != NULL ? oqc_intake_open_lot (records, &request, error) : NULL;

      if (lot == NULL)
        return oqc_sheet_prefix_error (sheet, row, error);
      g_ptr_array_add (lots, oqc_lot_summarize (lot));
    }
  return TRUE;
}

GPtrArray *
oqc_intake_import (OqcRecords *records, OqcEquipment *equipment, const char *path,
                   const char *encoding, const char *operator_name, GError **error)
{
  g_autoptr (GPtrArray) lots =
      g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_lot_summary_free);
  g_autoptr (OqcSheet) sheet =
      oqc_sheet_read (path, encoding, columns, G_N_ELEMENTS (columns), error);

  if (sheet != NULL && oqc_store_begin (records->store, error)
      && oqc_store_end (records->store,
                        open_rows (records, equipment, sheet, operator_name, lots, error), error))
    return g_steal_pointer (&lots);
  g_prefix_error (error, "no lot was opened: ");
  return NULL;
}
