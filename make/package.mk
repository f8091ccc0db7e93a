.PHONY: check-package check-client check-lowest check-schema baseline

BASELINE := locks/schema.binpb

check-package: $(READY)
	$(BIN)/pytest --verbose tests/packaging/check_install.py

check-client: $(READY)
	$(BIN)/pytest --verbose tests/packaging/check_client.py

check-lowest: $(READY)
	$(BIN)/pytest --verbose tests/packaging/check_lowest.py

check-schema: $(READY)
	$(BIN)/buf breaking --against $(BASELINE)
	@fresh=$$(mktemp -d) || exit 1; trap 'rm -rf "$$fresh"' EXIT; \
	$(MAKE) --silent stubs STUBS="$$fresh" || exit 1; \
	diff --recursive --brief --exclude __init__.py --exclude py.typed --exclude __pycache__ \
		"$$fresh/cellwright/v1" service/cellwright/v1 \
		|| { echo "The Python stubs are not current; run 'make stubs'." >&2; exit 1; }

# Run at a release: what the baseline holds can then never be changed or removed.
baseline: $(READY)
	$(BIN)/buf build --exclude-source-info --output $(BASELINE)
