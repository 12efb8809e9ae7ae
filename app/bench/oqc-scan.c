#include "app/bench/oqc-scan.h"

#include "hw/adapter/oqc-chip.h"
#include "hw/instrument/oqc-dialect.h"
#include "hw/instrument/oqc-link.h"

#include <string.h>

const char *
oqc_role_to_string (OqcRole role)
{
  static const char *const names[] = { "unknown", "adapter", "supply", "meter", "light-meter" };

  return names[role];
}

static void
found_free (OqcFoundDevice *found)
{
  g_free (found->model);
  g_free (found->serial);
  g_free (found->port);
  g_free (found->problem);
  g_free (found);
}

static void
identify_adapter (const OqcDevice *device, OqcFoundDevice *found)
{
  const OqcChip *chip = oqc_chip_find (device->bcd_device);

  if (chip == NULL)
    {
      found->problem = g_strdup (
          "it has no MPSSE that the station can drive; use an FT232H, FT2232H or FT4232H");
      return;
    }
  found->role = OQC_ROLE_ADAPTER;
  found->model = g_strdup (chip->name);
  found->bcd_device = device->bcd_device;
}

static void
identify_instrument (OqcHost *host, const OqcDevice *device, OqcFoundDevice *found)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcLink) link = oqc_link_open (host, &(OqcConnection){ device->serial }, &error);

  if (link == NULL)
    {
      oqc_hw_error_blame (&error, "cannot ask it");
      found->problem = g_strdup (error->message);
      return;
    }

  const OqcIdentity *identity = oqc_link_get_identity (link);
  g_autoptr (OqcConfig) supply =
      oqc_dialect_find (OQC_INSTRUMENT_SUPPLY, identity->maker, identity->model, &error);
  g_autoptr (OqcConfig) meter =
      oqc_dialect_find (OQC_INSTRUMENT_METER, identity->maker, identity->model, NULL);

  found->model = g_strjoin (" ", identity->maker, identity->model, NULL);
  found->role = supply != NULL  ? OQC_ROLE_SUPPLY
                : meter != NULL ? OQC_ROLE_METER
                                : OQC_ROLE_UNKNOWN;
  if (supply != NULL)
    found->n_channels = oqc_config_get_uint (supply, "instrument", "channels", 1, G_MAXINT);
  else if (meter == NULL)
    found->problem =
        g_strdup (error->domain == OQC_CONFIG_ERROR ? error->message
                                                    : "it has no dialect; see docs/instruments.md");
}

static char *
dup_text (const char *text)
{
  return text != NULL ? g_strdelimit (g_utf8_make_valid (text, -1), "\r\n\t", ' ') : NULL;
}

GPtrArray *
oqc_scan_devices (OqcHost *host)
{
  g_autoptr (GPtrArray) devices = host->list_devices (host);
  GPtrArray *all = g_ptr_array_new_with_free_func ((GDestroyNotify) found_free);

  for (guint i = 0; i < devices->len; i++)
    {
      const OqcDevice *device = devices->pdata[i];
      OqcFoundDevice *found = g_new0 (OqcFoundDevice, 1);

      found->serial = dup_text (device->serial);
      found->port = dup_text (device->port);
      if (device->kind == OQC_DEVICE_FTDI)
        identify_adapter (device, found);
      else if (device->kind == OQC_DEVICE_USBTMC && device->serial != NULL)
        identify_instrument (host, device, found);
      else if (device->port != NULL && device->description != NULL
               && strstr (device->description, "PR-6") != NULL)
        found->role = OQC_ROLE_LIGHT_METER;

      if (device->serial == NULL && device->port == NULL && found->problem == NULL)
        found->problem = g_strdup (
            "it has no USB serial number to be found by; an FTDI chip gets one from its EEPROM");
      if (found->model == NULL)
        found->model = device->description != NULL
                           ? dup_text (device->description)
                           : g_strdup_printf ("USB %04x:%04x", device->vendor, device->product);
      g_ptr_array_add (all, found);
    }
  return all;
}
