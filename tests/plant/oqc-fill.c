/* Stores made-up lots, each in one transaction, under the names PREFIX1, PREFIX2 and so on. */
#include "tests/plant/oqc-filler.h"

static gboolean
add_lot (Filler *filler, OqcRecords *records, const char *prefix, guint number, GError **error)
{
  g_autofree char *name = g_strdup_printf ("%s%u", prefix, number + 1);
  g_autoptr (OqcLot) lot = filler_open_lot (filler, records, name, number, error);

  return lot != NULL && filler_finish_lot (filler, records, &lot, error);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  guint64 n_lots = 0;

  if (argc != 4 || !g_ascii_string_to_unsigned (argv[3], 10, 1, G_MAXINT, &n_lots, NULL))
    {
      g_printerr ("Usage: oqc-fill DATABASE PREFIX LOTS\n");
      return 2;
    }

  g_autoptr (OqcRecords) records = oqc_records_open (argv[1], &error);
  g_autoptr (Filler) filler = filler_new ();

  for (guint number = 0; error == NULL && number < n_lots; number++)
    if (oqc_store_begin (records->store, &error))
      oqc_store_end (records->store, add_lot (filler, records, argv[2], number, &error), &error);
  if (error != NULL)
    g_printerr ("oqc-fill: %s\n", error->message);
  return error != NULL;
}
