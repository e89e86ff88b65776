/* PSO with a fading mutation, as Shaqarin and Noack 2022 summarise it.
 *
 * That a mutation changes one coordinate is our choice.
 */
#include "swarm/genetic.h"
#include "swarm/standard.h"

typedef struct {
    fp_standard standard;
    double mutation_rate;
    double h; /* a mutation's chance, and its reach as a share of the box */
} m_pso;

static void setup(fp_run *run, void *self) {
    m_pso *m = self;
    fp_standard_setup(run, &m->standard, 1);
    m->mutation_rate = fp_number(run, "mutation_rate");
    m->h = 1;
    fp_declare_real(&run->state, "h", &m->h);
    fp_trace(run, "h", &m->h);
}

static fp_proposal propose(fp_run *run, void *self) {
    m_pso *m = self;
    const fp_box *box = &run->box;
    double t = (double)run->iteration, horizon = t / run->share;
    m->h = t > 1 ? pow(1 - (t - 1) / (horizon - 1), 1 / m->mutation_rate) : 1;
    fp_proposal proposal = fp_standard_propose(run, self);
    for (size_t i = 0; i < proposal.count; i++)
        if (fp_uniform(&run->rng) < m->h) {
            size_t j = fp_below(&run->rng, box->dim);
            double reach = m->h * (box->high[j] - box->low[j]);
            fp_redraw_near(run, fp_row(run, proposal.points, i), j, reach);
        }
    return proposal;
}

const fp_method fp_m_pso = {"m-pso", sizeof(m_pso),   setup, fp_flock_start,
                            propose, fp_flock_accept, NULL};
