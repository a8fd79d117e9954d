/* The exported headers that latency.cpp times, behind calls that cannot be optimised away. */
#include "classifier.h"
#include "detector.h"
#include "monitor.h"
#include "pca.h"

float generated_result;

void generated_pca(const float *row) { pca_score(row, &generated_result); }

void generated_detector(const float *row) { detector_score(row, &generated_result); }

void generated_monitor(const float *row) {
    static monitor_state state;
    static int started;
    if (!started) {
        monitor_reset(&state);
        started = 1;
    }
    monitor_update(&state, row, &generated_result);
}

void generated_classifier(const float *row) {
    long long label = 0;
#if CLASSIFIER_SCRATCH
    static double work[CLASSIFIER_SCRATCH];
    generated_result = (float)classifier_prediction(row, &label, work);
#else
    generated_result = (float)classifier_prediction(row, &label);
#endif
}
