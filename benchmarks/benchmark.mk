# Time and memory beside the peers: make benchmark [MANIFEST=plans.csv] [OPTIONS="--method eog"]
# Without a manifest the plans are generated. `make scale` takes them to 10,000 steps.
.PHONY: benchmark results scale startup

benchmark: $(INSTALLED)
	$(BIN)/python benchmarks/speed.py $(if $(MANIFEST),"$(MANIFEST)") $(OPTIONS)

# The tables of docs/results.md: make results [TABLES="sample long"] [DATA=IPC-Solutions] [RUNS=folder]
results: $(INSTALLED)
	$(BIN)/python benchmarks/results.py $(TABLES) $(if $(DATA),--data "$(DATA)") \
		$(if $(RUNS),--runs "$(RUNS)") $(OPTIONS)

scale: $(PACKAGE)
	$(BIN)/python benchmarks/scale.py $(OPTIONS)

startup: $(PACKAGE)
	$(BIN)/python benchmarks/startup.py $(OPTIONS)
