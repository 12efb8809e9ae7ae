#pragma once

#include <glib.h>

/* How an instrument is reached: by TCP if it has an address, by a serial port if it has one, and
 * else by USBTMC. */
typedef struct
{
  char *serial; /* its serial number; NULL if the fixture has no such instrument */
  char *address;
  guint16 tcp_port;
  char *port;
  guint baud;
} OqcConnection;
