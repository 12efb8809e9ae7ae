/* Steps shrink until no pin moves much in one, and grow while nothing happens, and a branch at rest
 * is left out. So a quiet hour costs little more than a quiet second, however many are lit. */
#include "hw/virtual/oqc-virtual-circuit.h"

#include <math.h>

#define MIN_STEP_NS (2 * OQC_US)
#define MAX_STEP_NS (3600 * OQC_S)
/* How far the clock of a resting module, by which it ages, may fall behind. */
#define MOST_LAG_NS (1 * OQC_S)
#define STEADY_VOLTS 1e-9

struct _OqcVirtualCircuit
{
  OqcTrunk trunk;
  OqcVirtualBranch *branches[OQC_VIRTUAL_MOST_SOCKETS];
  guint n_branches;
};

/* One output over one step. */
typedef struct
{
  OqcVirtualSource source;
  guint n_sockets; /* whose switches are closed */
  double amps, volts;
} Draw;

OqcVirtualCircuit *
oqc_virtual_circuit_new (void)
{
  OqcVirtualCircuit *self = g_new0 (OqcVirtualCircuit, 1);

  self->trunk.step_ns = OQC_FIRST_STEP_NS;
  return self;
}

void
oqc_virtual_circuit_free (OqcVirtualCircuit *self)
{
  for (guint i = 0; i < self->n_branches; i++)
    oqc_virtual_branch_free (self->branches[i]);
  g_free (self);
}

OqcVirtualBranch *
oqc_virtual_circuit_add_branch (OqcVirtualCircuit *self, OqcVirtualMonitor *monitor,
                                OqcBranchFunc stepped, gpointer user_data)
{
  guint index = self->n_branches++;

  self->branches[index] =
      oqc_virtual_branch_new (&self->trunk, index + 1, monitor, stepped, user_data);
  return self->branches[index];
}

OqcVirtualOutput *
oqc_virtual_circuit_get_output (OqcVirtualCircuit *self, guint index)
{
  return &self->trunk.outputs[index];
}

OqcMeterInput *
oqc_virtual_circuit_get_meter_input (OqcVirtualCircuit *self)
{
  return &self->trunk.meter;
}

static void
wake_sockets_on (OqcVirtualCircuit *self, OqcPowerPin pin)
{
  for (guint i = 0; i < self->n_branches; i++)
    self->branches[i]->resting &= !oqc_virtual_branch_is_switched_on (self->branches[i], pin);
}

static void
solve_branches (OqcVirtualCircuit *self, const OqcVirtualSource *feeds, double seconds)
{
  for (guint i = 0; i < self->n_branches; i++)
    if (!self->branches[i]->resting)
      oqc_virtual_branch_solve (self->branches[i], feeds, seconds);
}

static void
add_up (OqcVirtualCircuit *self, OqcPowerPin pin, Draw *draw)
{
  draw->n_sockets = 0;
  draw->amps = draw->volts = 0;
  for (guint i = 0; i < self->n_branches; i++)
    if (oqc_virtual_branch_is_switched_on (self->branches[i], pin))
      {
        draw->n_sockets++;
        draw->amps += self->branches[i]->next.amps[pin];
        draw->volts = oqc_virtual_branch_get_input_volts (self->branches[i], pin);
      }
}

/* An output that limits, or is off, no longer holds its voltage, and each socket then feels what
 * the others draw. Bisection finds the voltage at which they take what it gives. */
static void
share_output (OqcVirtualCircuit *self, OqcPowerPin pin, OqcVirtualSource *feeds, Draw *draw)
{
  const OqcVirtualSource *source = &draw->source;
  double low = 0, high = 64, given = 0;

  wake_sockets_on (self, pin);
  while (high - low > STEADY_VOLTS)
    {
      feeds[pin] = (OqcVirtualSource){ (low + high) / 2, 0, INFINITY };
      given = MIN ((source->volts - feeds[pin].volts) / source->ohms, source->max_amps);
      solve_branches (self, feeds, source->seconds);
      add_up (self, pin, draw);
      *(given > draw->amps ? &low : &high) = feeds[pin].volts;
    }
  draw->amps = given;
  draw->volts = feeds[pin].volts;
}

static void
join_metered_pins (OqcVirtualCircuit *self)
{
  self->trunk.n_joined = 0;
  self->trunk.joined_volts = 0;
  for (guint i = 0; self->n_branches > 1 && i < self->n_branches; i++)
    if (self->trunk.metered >> self->branches[i]->socket & 1)
      oqc_virtual_branch_join (self->branches[i]);
}

/* Returns: whether the step is small enough to be trusted. */
static gboolean
solve (OqcVirtualCircuit *self, double seconds, Draw *draws)
{
  OqcVirtualSource feeds[OQC_N_OUTPUTS];

  join_metered_pins (self);
  for (OqcPowerPin pin = 0; pin < OQC_N_OUTPUTS; pin++)
    {
      const OqcVirtualOutput *output = &self->trunk.outputs[pin];

      feeds[pin] = draws[pin].source = oqc_virtual_output_get_source (output, seconds);
      if (!output->on || output->limiting
          || fabs (feeds[pin].volts - output->regulated_volts) > STEADY_VOLTS)
        wake_sockets_on (self, pin);
    }
  solve_branches (self, feeds, seconds);

  /* The logic rail comes last, because it supplies what flows through the ESD diodes. */
  for (OqcPowerPin pin = OQC_N_OUTPUTS; pin-- > 0;)
    {
      Draw *draw = &draws[pin];

      add_up (self, pin, draw);
      if (draw->n_sockets > 1
          && (!self->trunk.outputs[pin].on || draw->amps >= draw->source.max_amps))
        share_output (self, pin, feeds, draw);
    }

  for (guint i = 0; i < self->n_branches; i++)
    if (!self->branches[i]->resting && !oqc_virtual_branch_is_small_step (self->branches[i]))
      return FALSE;
  return TRUE;
}

static void
commit (OqcVirtualCircuit *self, const Draw *draws, gint64 length_ns)
{
  OqcTrunk *trunk = &self->trunk;
  gboolean tripped = FALSE;

  for (guint i = 0; i < OQC_N_OUTPUTS; i++)
    {
      gboolean was_on = trunk->outputs[i].on;

      oqc_virtual_output_settle (&trunk->outputs[i], &draws[i].source, draws[i].amps,
                                 draws[i].volts);
      tripped |= was_on && !trunk->outputs[i].on;
    }
  trunk->now_ns += length_ns;
  if (length_ns == trunk->step_ns)
    trunk->step_ns = MIN (length_ns * 3 / 2, MAX_STEP_NS);

  for (guint i = 0; i < self->n_branches; i++)
    {
      OqcVirtualBranch *branch = self->branches[i];
      gboolean moved = !branch->resting;

      if (moved)
        oqc_virtual_branch_commit (branch, length_ns * 1e-9);
      if (moved || tripped || trunk->now_ns >= branch->module->loads_due_ns)
        oqc_virtual_branch_publish (branch);
    }
}

/* Returns: the end of the next step. */
static gint64
find_due (OqcVirtualCircuit *self, gint64 time_ns)
{
  gint64 due_ns = MIN (time_ns, self->trunk.now_ns + self->trunk.step_ns);

  for (guint i = 0; i < self->n_branches; i++)
    {
      const OqcVirtualBranch *branch = self->branches[i];
      gint64 own_ns = branch->resting ? OQC_NEVER : oqc_virtual_branch_get_due (branch);

      due_ns = MIN (due_ns, MIN (own_ns, branch->module->loads_due_ns));
    }
  return due_ns;
}

void
oqc_virtual_circuit_advance (OqcVirtualCircuit *self, gint64 time_ns)
{
  OqcTrunk *trunk = &self->trunk;

  for (guint i = 0; i < self->n_branches; i++)
    if (trunk->now_ns >= self->branches[i]->module->loads_due_ns)
      oqc_virtual_branch_publish (self->branches[i]);

  while (trunk->now_ns < time_ns)
    {
      gint64 end_ns = find_due (self, time_ns);
      gint64 length_ns = MAX (end_ns - trunk->now_ns, 1);
      Draw draws[OQC_N_OUTPUTS];

      if (solve (self, length_ns * 1e-9, draws) || length_ns <= MIN_STEP_NS)
        commit (self, draws, length_ns);
      else
        trunk->step_ns = MAX (length_ns / 2, MIN_STEP_NS);
    }

  for (guint i = 0; i < self->n_branches; i++)
    if (trunk->now_ns - self->branches[i]->published_ns >= MOST_LAG_NS)
      oqc_virtual_branch_publish (self->branches[i]);
}

void
oqc_virtual_circuit_disturb (OqcVirtualCircuit *self)
{
  for (guint i = 0; i < self->n_branches; i++)
    oqc_virtual_branch_disturb (self->branches[i]);
}

void
oqc_virtual_circuit_disturb_meter (OqcVirtualCircuit *self)
{
  for (guint i = 0; i < self->n_branches; i++)
    if (self->trunk.metered >> self->branches[i]->socket & 1)
      oqc_virtual_branch_disturb (self->branches[i]);
}
