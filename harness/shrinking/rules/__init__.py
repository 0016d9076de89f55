"""One file a kind of rule. Each proposes rules; those that all samples obey are kept."""
