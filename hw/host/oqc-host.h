/* What the drivers need from the computer: a clock, and its USB, serial and network ports.
 *
 * This is the in-process plug-in point. The system host fills these tables from libftdi1 and
 * libusb, the virtual bench from its models, and no driver can tell which. An implementation embeds
 * the struct as its first member. Errors are in OQC_HW_ERROR, and say the cause alone: the caller
 * adds the device and the remedy. */
#pragma once

#include "hw/oqc-hw-error.h"

#define OQC_US G_GINT64_CONSTANT (1000)
#define OQC_MS (1000 * OQC_US)
#define OQC_S (1000 * OQC_MS)

typedef struct _OqcHost OqcHost;
typedef struct _OqcFtdiPort OqcFtdiPort;
typedef struct _OqcTmcPipe OqcTmcPipe;
typedef struct _OqcStream OqcStream;

/* One claimed channel of an FTDI chip, with the meaning of the libftdi1 calls of the same names.
 * Opening resets the engine but not the bit mode; closing leaves the pins as they are. */
struct _OqcFtdiPort
{
  guint16 bcd_device;

  gboolean (*set_latency) (OqcFtdiPort *self, guint8 latency_ms, GError **error);
  gboolean (*set_bitmode) (OqcFtdiPort *self, guint8 mask, guint8 mode, GError **error);
  /* Empties both FIFOs. */
  gboolean (*flush) (OqcFtdiPort *self, GError **error);
  /* One bulk transfer. Returns once the chip's FIFO has taken the last byte; TIMEOUT after 5 s. */
  gboolean (*write) (OqcFtdiPort *self, const guint8 *data, gsize length, GError **error);
  /* Without the status bytes. Comes back short, or with 0, at the first packet with no data. */
  gboolean (*read) (OqcFtdiPort *self, guint8 *data, gsize size, gsize *out_length, GError **error);
  void (*close) (OqcFtdiPort *self);
};

/* One claimed USBTMC interface, with the meaning of libusb's synchronous transfers. */
struct _OqcTmcPipe
{
  guint8 interface;
  guint8 endpoint_out;
  guint8 endpoint_in;
  guint16 packet_size; /* of the bulk IN endpoint */

  gboolean (*bulk_out) (OqcTmcPipe *self, const guint8 *data, gsize length, guint timeout_ms,
                        GError **error);
  /* Ends at a short packet or when full. A packet that does not fit is an IO error. */
  gboolean (*bulk_in) (OqcTmcPipe *self, guint8 *data, gsize size, gsize *out_length,
                       guint timeout_ms, GError **error);
  gboolean (*control_in) (OqcTmcPipe *self, guint8 request_type, guint8 request, guint16 value,
                          guint16 index, guint8 *data, gsize size, gsize *out_length,
                          GError **error);
  gboolean (*clear_halt) (OqcTmcPipe *self, guint8 endpoint, GError **error);
  void (*close) (OqcTmcPipe *self);
};

/* A TCP connection or a serial port. */
struct _OqcStream
{
  gboolean (*write) (OqcStream *self, const guint8 *data, gsize length, guint timeout_ms,
                     GError **error);
  /* Returns as soon as there is a byte; TIMEOUT if none comes. */
  gboolean (*read) (OqcStream *self, guint8 *data, gsize size, gsize *out_length, guint timeout_ms,
                    GError **error);
  void (*close) (OqcStream *self);
};

typedef enum
{
  OQC_DEVICE_FTDI,
  OQC_DEVICE_USBTMC,
  OQC_DEVICE_SERIAL_PORT,
} OqcDeviceKind;

/* Something that is plugged in. */
typedef struct
{
  OqcDeviceKind kind;
  guint16 vendor, product; /* 0 for a port that is not on USB */
  guint16 bcd_device;      /* FTDI only */
  char *serial;            /* nullable */
  char *port;              /* SERIAL_PORT only: its file */
  char *description;       /* nullable */
} OqcDevice;

static inline void
oqc_device_free (OqcDevice *self)
{
  g_free (self->serial);
  g_free (self->port);
  g_free (self->description);
  g_free (self);
}

struct _OqcHost
{
  /* Monotonic. */
  gint64 (*now_ns) (OqcHost *self);
  /* Waits at least that long. */
  void (*sleep_ns) (OqcHost *self, gint64 duration_ns);

  /* Devices are found by USB serial number, and fail with NOT_FOUND, PERMISSION or BUSY.
   * @channel is 0 for A. Returns: (transfer full): close it before the host is freed. */
  OqcFtdiPort *(*open_ftdi) (OqcHost *self, const char *serial, guint channel, GError **error);
  OqcTmcPipe *(*open_tmc) (OqcHost *self, const char *serial, GError **error);

  OqcStream *(*open_tcp) (OqcHost *self, const char *address, guint16 port, GError **error);
  /* 8 data bits, no parity, 1 stop bit, no handshake. */
  OqcStream *(*open_serial) (OqcHost *self, const char *port, guint baud, GError **error);

  /* Returns: (transfer full) (element-type OqcDevice): found without opening any. */
  GPtrArray *(*list_devices) (OqcHost *self);

  void (*free) (OqcHost *self);
};

static inline void
oqc_host_free (OqcHost *self)
{
  self->free (self);
}

static inline void
oqc_ftdi_port_close (OqcFtdiPort *self)
{
  self->close (self);
}

static inline void
oqc_tmc_pipe_close (OqcTmcPipe *self)
{
  self->close (self);
}

static inline void
oqc_stream_close (OqcStream *self)
{
  self->close (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcStream, oqc_stream_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcHost, oqc_host_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcFtdiPort, oqc_ftdi_port_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcTmcPipe, oqc_tmc_pipe_close)
