/* One interface of a USB device, with a pair of bulk endpoints, at the level of packets. It never
 * blocks and has no clock of its own, so the modelled clock and the real one can both run it.
 * A device embeds the struct as its first member. The first interface stands for the device. */
#pragma once

#include "hw/virtual/oqc-virtual-monitor.h"

#define OQC_USB_MAX_PACKET 512
#define OQC_USB_MAX_CONTROL_REPLY 255
#define OQC_USB_CLASS_VENDOR 0xFF
#define OQC_USB_CLASS_APPLICATION 0xFE

/* What a device answers in place of a length. */
#define OQC_USB_NAK (-1)
#define OQC_USB_STALL (-2)

typedef struct
{
  guint8 type, request;
  guint16 value, index;
} OqcUsbSetup;

typedef struct
{
  guint16 vendor, product, release;
  const char *manufacturer, *name, *serial;
} OqcUsbIdentity;

typedef struct _OqcVirtualUsb OqcVirtualUsb;

typedef struct
{
  guint8 interface_class, interface_subclass, interface_protocol;
  guint8 endpoint_out, endpoint_in;
  guint16 packet_size;
  gint64 latency_ns; /* of one transfer, on the modelled clock */

  /* Works up to @time_ns, which is the time of the calls that follow. */
  void (*run) (OqcVirtualUsb *self, gint64 time_ns);
  /* Returns: when it next changes by itself, and a NAK may turn into something else. */
  gint64 (*get_due) (OqcVirtualUsb *self);

  /* These return a length, OQC_USB_NAK or OQC_USB_STALL. */
  int (*control) (OqcVirtualUsb *self, const OqcUsbSetup *setup, guint8 *reply);
  int (*take_packet) (OqcVirtualUsb *self, const guint8 *packet, gsize length);
  int (*give_packet) (OqcVirtualUsb *self, guint8 *packet);

  /* A reset of the USB port. */
  void (*reset) (OqcVirtualUsb *self);
  /* Optional: the host has stopped waiting for an IN transfer. */
  void (*abandon_read) (OqcVirtualUsb *self);
  void (*free) (OqcVirtualUsb *self);
} OqcVirtualUsbClass;

struct _OqcVirtualUsb
{
  const OqcVirtualUsbClass *class;
  const OqcUsbIdentity *identity;
  guint8 interface;
  OqcVirtualUsb *next_interface;
  gboolean out_halted;
  gboolean unplugged, denied; /* on the first interface */
  gconstpointer owner;        /* whoever has claimed the interface; unplugging ends the claim */
  guint64 transfers;          /* counted by the host's side */
};

typedef enum
{
  OQC_TRANSFER_PENDING,
  OQC_TRANSFER_DONE,
  OQC_TRANSFER_STALLED,
  OQC_TRANSFER_OVERFLOWED,
} OqcTransferState;

/* Return NULL if the device has no such interface or endpoint. */
OqcVirtualUsb *oqc_virtual_usb_get_interface (OqcVirtualUsb *self, guint number);
OqcVirtualUsb *oqc_virtual_usb_find_endpoint (OqcVirtualUsb *self, guint endpoint);

/* These move as many packets as the device allows now. @done counts bytes across calls. */
OqcTransferState oqc_virtual_usb_bulk_out (OqcVirtualUsb *self, const guint8 *data, gsize length,
                                           gsize *done);
OqcTransferState oqc_virtual_usb_bulk_in (OqcVirtualUsb *self, guint8 *data, gsize size,
                                          gsize *done);

/* Standard requests too. Returns: the length of the reply put into @data, or OQC_USB_STALL. */
int oqc_virtual_usb_control (OqcVirtualUsb *self, const OqcUsbSetup *setup, guint8 *data,
                             gsize size);
void oqc_virtual_usb_clear_halt (OqcVirtualUsb *self, guint8 endpoint);
void oqc_virtual_usb_abandon_read (OqcVirtualUsb *self);

/* Returns: (transfer full): the device descriptor, then the configuration with all that it holds.
 */
GByteArray *oqc_virtual_usb_dup_descriptors (OqcVirtualUsb *self);
