from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.db import transaction

from warm.accounts.models import Invitation, Membership, Organisation, Token


class SignUpForm(UserCreationForm):
    organisation = forms.CharField(
        max_length=200, required=False, help_text="Optional: your city, campus or company. Reports name it."
    )
    field_order = ["username", "organisation", "password1", "password2"]

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].help_text = "Letters, digits and @ . + - _"
        self.fields["password1"].help_text = "At least 8 characters, and not a common password."
        self.fields["password2"].label = "Password again"
        self.fields["password2"].help_text = ""

    @transaction.atomic
    def create_user(self, *, administrator: bool = False) -> User:
        self.instance.is_staff = self.instance.is_superuser = administrator
        user = self.save()
        Membership.first_of(user, self.cleaned_data["organisation"])
        return user


class OrganisationForm(forms.ModelForm):
    class Meta:
        model = Organisation
        fields = ["name"]
        labels = {"name": "Organisation's name"}


class InvitationForm(forms.ModelForm):
    class Meta:
        model = Invitation
        fields = ["note", "role"]


class EmailForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["email"]
        help_texts = {"email": "Used only to send you a link if you forget your password."}


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name", "read_only"]
        labels = {"name": "Token's name", "read_only": "Read-only: it cannot change anything"}
        help_texts = {"name": "What will use it, such as “Monthly report script”."}
