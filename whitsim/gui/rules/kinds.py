"""The form of each kind of rule."""

from whitsim.gui.rules import forms
from whitsim.gui.rules.bag_form import BagLimitForm
from whitsim.gui.rules.harvest_form import HarvestRuleForm
from whitsim.model import rules

FORMS: dict[type[rules.Rule], type[forms.RuleForm]] = {
    rules.Closure: forms.ClosureForm,
    rules.Effort: forms.EffortForm,
    rules.Quota: forms.QuotaForm,
    rules.SizeLimit: forms.SizeLimitForm,
    rules.GearShares: forms.GearSharesForm,
    rules.HarvestControlRule: HarvestRuleForm,
    rules.BagLimit: BagLimitForm,
    rules.MaximumLength: forms.MaximumLengthForm,
}
"""In the order of the Add Rule menu."""
