#include "hw/oqc-hw-error.h"

G_DEFINE_QUARK (oqc_hw_error, oqc_hw_error)
