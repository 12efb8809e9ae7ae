#include "app/station/oqc-picks.h"

GArray *
oqc_picks_list (const OqcLot *lot)
{
  guint count = g_str_equal (lot->standard, OQC_STANDARD_ALL) ? 0 : lot->sample_size;
  g_autoptr (GArray) drawn = oqc_pick_draw (lot->seed, lot->size, count);
  GArray *picks = g_array_sized_new (FALSE, FALSE, sizeof (OqcPick), drawn->len);

  for (guint i = 0; i < drawn->len; i++)
    {
      guint position = g_array_index (drawn, guint, i);
      OqcPick pick = { i + 1, position + 1 };

      /* A list need not be in the order of the packing. */
      if (position < lot->serials->len)
        pick.serial = lot->serials->pdata[position];
      else
        pick.place = oqc_pick_locate (&lot->profile->packing, position);
      g_array_append_val (picks, pick);
    }
  return picks;
}

char *
oqc_pick_describe (const OqcPick *pick)
{
  return pick->serial != NULL ? g_strdup (pick->serial) : oqc_place_describe (&pick->place);
}

char *
oqc_picks_describe_sample (const OqcLot *lot, guint sample)
{
  g_autoptr (GArray) picks = oqc_picks_list (lot);

  return sample >= 1 && sample <= picks->len
             ? oqc_pick_describe (&g_array_index (picks, OqcPick, sample - 1))
             : NULL;
}
