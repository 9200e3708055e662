import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('orders', '0001_initial'),
        ('railroad', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Clearance',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('day', models.DateField()),
                ('station', models.CharField(max_length=60)),
                ('train', models.CharField(max_length=60)),
                ('who', models.CharField(max_length=60)),
                ('requested', models.DateTimeField()),
                ('operator', models.CharField(blank=True, max_length=60)),
                ('listed', models.JSONField(null=True)),
                ('numbers', models.JSONField(default=list)),
                ('ok_by', models.CharField(blank=True, max_length=20)),
                ('without_ok', models.BooleanField(default=False)),
                ('withdrawn', models.DateTimeField(null=True)),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='clearances', to='railroad.district')),
                ('handover', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='clearance', to='orders.handover')),
            ],
            options={
                'ordering': ['serial'],
                'indexes': [models.Index(fields=['district', 'day'], name='clearances__distric_4da13e_idx'), models.Index(condition=models.Q(('handover', None), ('withdrawn', None)), fields=['district'], name='open_requests')],
            },
        ),
    ]
