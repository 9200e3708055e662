import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('railroad', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Train',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=60)),
                ('kind', models.CharField(max_length=8)),
                ('number', models.CharField(blank=True, max_length=8)),
                ('section', models.PositiveSmallIntegerField(default=0)),
                ('engine', models.CharField(blank=True, max_length=20)),
                ('direction', models.CharField(blank=True, max_length=5)),
                ('passenger', models.BooleanField(default=False)),
                ('plow', models.BooleanField(default=False)),
                ('day', models.DateField()),
                ('origin', models.CharField(max_length=60)),
                ('destination', models.CharField(blank=True, max_length=60)),
                ('outbound', models.CharField(blank=True, max_length=60)),
                ('crew', models.CharField(blank=True, max_length=60)),
                ('called', models.DateTimeField(null=True)),
                ('on_duty', models.DateTimeField(null=True)),
                ('conductor', models.CharField(blank=True, max_length=60)),
                ('engineer', models.CharField(blank=True, max_length=60)),
                ('loads', models.PositiveIntegerField(null=True)),
                ('empties', models.PositiveIntegerField(null=True)),
                ('tons', models.PositiveIntegerField(null=True)),
                ('feet', models.PositiveIntegerField(null=True)),
                ('authorised', models.DateTimeField(null=True)),
                ('ended', models.DateTimeField(null=True)),
                ('serial', models.PositiveIntegerField()),
                ('ended_serial', models.PositiveIntegerField(null=True)),
                ('touched', models.PositiveIntegerField()),
                ('live', models.BooleanField(default=True)),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='trains', to='railroad.district')),
            ],
        ),
        migrations.CreateModel(
            name='Report',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('station', models.CharField(max_length=60)),
                ('movement', models.CharField(choices=[('arrived', 'arrived'), ('left', 'left'), ('by', 'by')], max_length=7)),
                ('at', models.DateTimeField()),
                ('by', models.CharField(max_length=20)),
                ('serial', models.PositiveIntegerField()),
                ('struck_serial', models.PositiveIntegerField(null=True)),
                ('train', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reports', to='trainsheet.train')),
            ],
            options={
                'ordering': ['serial'],
            },
        ),
        migrations.CreateModel(
            name='Note',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('at', models.DateTimeField()),
                ('kind', models.CharField(choices=[('weather', 'Weather'), ('watch', 'Watch comparison'), ('delay', 'Delay'), ('unusual', 'Unusual occurrence'), ('failure', 'Signal or equipment failure'), ('ticket', 'Register ticket')], max_length=8)),
                ('station', models.CharField(blank=True, max_length=60)),
                ('train', models.CharField(blank=True, max_length=60)),
                ('text', models.TextField()),
                ('minutes', models.PositiveIntegerField(null=True)),
                ('told', models.CharField(blank=True, max_length=200)),
                ('by', models.CharField(max_length=20)),
                ('stands', models.BooleanField(default=False)),
                ('restored', models.DateTimeField(null=True)),
                ('struck', models.DateTimeField(null=True)),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='notes', to='railroad.district')),
            ],
            options={
                'ordering': ['serial'],
                'indexes': [models.Index(fields=['district', 'at'], name='trainsheet__distric_bde801_idx'), models.Index(condition=models.Q(('stands', True)), fields=['district'], name='standing_failures')],
            },
        ),
        migrations.AddIndex(
            model_name='train',
            index=models.Index(condition=models.Q(('live', True)), fields=['district'], name='live_trains'),
        ),
        migrations.AddIndex(
            model_name='train',
            index=models.Index(fields=['district', 'touched'], name='trainsheet__distric_0cff39_idx'),
        ),
        migrations.AddIndex(
            model_name='train',
            index=models.Index(fields=['district', 'day'], name='trainsheet__distric_689d8d_idx'),
        ),
        migrations.AddConstraint(
            model_name='train',
            constraint=models.UniqueConstraint(fields=('district', 'key'), name='one_column_for_a_train'),
        ),
    ]
