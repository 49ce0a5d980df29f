"""Give each entry a system and a component: from an override, the log, a rule or a model, in that order."""
