from typing import Any

from django import forms
from django.conf import settings

from factors.engine.vocabulary import WORKBOOK_SET
from scenarios.imports.engine import limits
from scenarios.imports.engine.answers import ENCODINGS, Answers


def page_answers(**given: Any) -> Answers:
    return Answers(fallback_set=WORKBOOK_SET, years="ask", **given)


class ImportForm(forms.Form):
    file = forms.FileField(
        required=False,
        allow_empty_file=True,
        help_text="CSV, TSV, xlsx, xls, ods or PDF; a filled WARM workbook; or a scenario exported as JSON.",
        widget=forms.FileInput({"data-most-bytes": limits.MOST_BYTES}),
    )
    text = forms.CharField(
        label="Or paste a table",
        required=False,
        strip=False,
        help_text="Copy the cells from a spreadsheet or a PDF, with their headings.",
        widget=forms.Textarea(
            {"rows": 6, "spellcheck": "false", "wrap": "off"}
            | {"data-most-bytes": settings.DATA_UPLOAD_MAX_MEMORY_SIZE * 9 // 10}
        ),
    )
    encoding = forms.ChoiceField(
        choices=[("", "Find it from the file"), *ENCODINGS.items()],
        required=False,
        help_text="Only for a text file whose letters come out wrong.",
    )

    def clean(self) -> dict[str, Any] | None:
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "").strip()
        if not self.errors and (file is not None) == bool(text):
            raise forms.ValidationError(
                "Choose a file or paste a table, and not both."
                if text
                else "Choose a file, or paste a table."
            )
        return super().clean()

    def source(self) -> tuple[bytes, str, Answers]:
        """The content, its name, and the first answers."""
        if (file := self.cleaned_data["file"]) is None:
            return self.cleaned_data["text"].encode(), "Pasted table", page_answers()
        limits.check_size(file.size)
        encoding = self.cleaned_data["encoding"]
        return file.read(), file.name, page_answers(encoding=encoding) if encoding else page_answers()
