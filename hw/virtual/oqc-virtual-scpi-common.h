/* Commands and kinds of argument that SCPI instruments have in common. */
#pragma once

#include "hw/virtual/oqc-virtual-scpi-syntax.h"
#include "hw/virtual/oqc-virtual-scpi.h"

/* Those of IEEE 488.2, and the error queue. */
extern const OqcScpiCommand oqc_virtual_scpi_common_commands[];

void oqc_virtual_scpi_identify (OqcVirtualScpi *self, const OqcScpiCall *call);
/* The tag is TRUE for remote and FALSE for local. */
void oqc_virtual_scpi_set_remote (OqcVirtualScpi *self, const OqcScpiCall *call);
/* Answers with the tag. */
void oqc_virtual_scpi_query_constant (OqcVirtualScpi *self, const OqcScpiCall *call);

/* A switch that is kept, and changes nothing in the model. The tag is a number under 32 that the
 * instrument gives to no other option. */
void oqc_virtual_scpi_set_option (OqcVirtualScpi *self, const OqcScpiCall *call);
void oqc_virtual_scpi_query_option (OqcVirtualScpi *self, const OqcScpiCall *call);
#define OQC_SCPI_ON_BY_DEFAULT 0x100
#define OQC_SCPI_OPTION(tag) oqc_virtual_scpi_set_option, oqc_virtual_scpi_query_option, 1, (tag)

/* These take a missing argument as NULL, and queue an error when they return FALSE.
 * A number may be MIN or MAX, and may carry @unit with or without a multiplier. */
gboolean oqc_virtual_scpi_parse_number (OqcVirtualScpi *self, const char *text, const char *unit,
                                        double min, double max, double *out);
gboolean oqc_virtual_scpi_parse_switch (OqcVirtualScpi *self, const char *text, gboolean *out);
/* @keywords ends with NULL; @out is an index into it. */
gboolean oqc_virtual_scpi_parse_choice (OqcVirtualScpi *self, const char *text,
                                        const char *const *keywords, guint *out);
#define OQC_SCPI_KEYWORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Returns: what a query with the nullable argument @text asks for. */
double oqc_virtual_scpi_choose_bound (const char *text, double min, double max, double setting);
