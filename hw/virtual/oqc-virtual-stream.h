/* A device at the far end of a TCP connection or a serial port, at the level of bytes. Like a USB
 * device it never blocks and has no clock of its own. A device embeds the struct as its first
 * member. */
#pragma once

#include "hw/virtual/oqc-virtual-usb.h"

#define OQC_VIRTUAL_LOOPBACK "127.0.0.1"

typedef struct _OqcVirtualStream OqcVirtualStream;

typedef struct
{
  /* Works up to @time_ns, which is the time of the calls that follow. */
  void (*run) (OqcVirtualStream *self, gint64 time_ns);
  /* Returns: when it next changes by itself. */
  gint64 (*get_due) (OqcVirtualStream *self);
  /* The bytes of one write. */
  void (*take) (OqcVirtualStream *self, const guint8 *data, gsize length);
  /* Optional: the host has stopped waiting for a reply. */
  void (*abandon_read) (OqcVirtualStream *self);
  void (*free) (OqcVirtualStream *self);
} OqcVirtualStreamClass;

struct _OqcVirtualStream
{
  const OqcVirtualStreamClass *class;
  GString *output; /* sent, for the host's side to take */

  guint16 tcp_port;               /* on the loopback address; 0 for a serial port */
  const char *path;               /* of a serial port */
  const OqcUsbIdentity *identity; /* of the USB device that provides it */
  guint baud;                     /* 0 if there is no wire, and any rate will do */

  gboolean unplugged;
  gconstpointer owner; /* whoever has it open; unplugging ends that */
};

/* Whether the device makes sense of a host whose port runs at @baud. */
static inline gboolean
oqc_virtual_stream_understands (OqcVirtualStream *self, guint baud)
{
  return self->baud == 0 || self->baud == baud;
}

static inline void
oqc_virtual_stream_abandon_read (OqcVirtualStream *self)
{
  if (self->class->abandon_read != NULL)
    self->class->abandon_read (self);
}
