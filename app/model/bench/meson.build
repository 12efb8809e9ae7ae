model_sources += files('oqc-bench-jobs.c', 'oqc-bench-model.c', 'oqc-bench-model-survey.c')
