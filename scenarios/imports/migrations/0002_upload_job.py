from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("imports", "0001_initial")]

    operations = [
        migrations.AddField(model_name="upload", name="claimed", field=models.BooleanField(default=False)),
        migrations.AddField(model_name="upload", name="sends", field=models.PositiveIntegerField(default=0)),
        migrations.AlterField(
            model_name="upload", name="attempts", field=models.PositiveIntegerField(default=0)
        ),
    ]
