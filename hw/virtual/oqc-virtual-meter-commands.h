/* The commands of SCPI's multimeter class, which most meters take in some part. */
#pragma once

#include "hw/virtual/oqc-virtual-meter.h"

/* SENSe's function, range and integration time. */
extern const OqcScpiCommand oqc_virtual_meter_sense_commands[];
/* CONFigure, MEASure, READ and the trigger, as the 34401A has them. */
extern const OqcScpiCommand oqc_virtual_meter_34401a_commands[];

/* Settings that makers spell differently, each with its query, for a table. */
void oqc_virtual_meter_set_autozero (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_meter_query_autozero (OqcVirtualScpi *scpi, const OqcScpiCall *call);
#define OQC_METER_AUTOZERO oqc_virtual_meter_set_autozero, oqc_virtual_meter_query_autozero

/* 10M or 10G. It is kept, and loads the pin no differently. */
void oqc_virtual_meter_set_impedance (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_meter_query_impedance (OqcVirtualScpi *scpi, const OqcScpiCall *call);
#define OQC_METER_IMPEDANCE oqc_virtual_meter_set_impedance, oqc_virtual_meter_query_impedance

/* Only a count of 1 is modelled. */
void oqc_virtual_meter_set_count (OqcVirtualScpi *scpi, const OqcScpiCall *call);
#define OQC_METER_COUNT oqc_virtual_meter_set_count, oqc_virtual_scpi_query_constant, 1, 1
