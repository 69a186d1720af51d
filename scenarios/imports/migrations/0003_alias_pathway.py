from django.db import migrations, models

from scenarios.imports.models import pathway_labels


class Migration(migrations.Migration):
    dependencies = [("imports", "0002_upload_job")]

    operations = [
        migrations.AlterField(
            model_name="alias",
            name="pathway",
            field=models.CharField(blank=True, choices=pathway_labels, max_length=20),
        ),
    ]
