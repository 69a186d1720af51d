from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("imports", "0003_alias_pathway")]

    operations = [
        migrations.AddField(
            model_name="alias",
            name="edition",
            field=models.PositiveSmallIntegerField(default=1, editable=False),
        ),
        migrations.AddField(
            model_name="uploadcontent",
            name="left_out",
            field=models.BinaryField(default=b""),
        ),
    ]
