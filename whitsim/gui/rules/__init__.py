"""Adding and editing one rule. `dialog` is the panel, and `forms.RuleForm` says what a kind of rule must supply."""
