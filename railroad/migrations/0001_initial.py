import django.db.models.deletion
import railroad.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Person',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('username', models.CharField(max_length=60, unique=True)),
                ('name', models.CharField(max_length=60)),
                ('initials', models.CharField(max_length=5)),
                ('role', models.CharField(choices=[('chief', 'Chief dispatcher'), ('dispatcher', 'Dispatcher'), ('operator', 'Operator'), ('crew', 'Train crew')], max_length=12)),
                ('offices', models.JSONField(blank=True, default=list)),
                ('train', models.CharField(blank=True, max_length=60)),
                ('is_active', models.BooleanField(default=True)),
                ('stands_in', models.BooleanField(default=False)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='District',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=60)),
                ('series', models.PositiveIntegerField(default=0)),
                ('plan', models.JSONField()),
                ('student', models.CharField(blank=True, max_length=5)),
                ('serial', models.PositiveIntegerField(default=0)),
                ('head', models.CharField(default='', max_length=64)),
                ('holder', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Invitation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('token', models.CharField(max_length=40, unique=True)),
                ('job', models.CharField(max_length=200)),
                ('role', models.CharField(choices=[('chief', 'Chief dispatcher'), ('dispatcher', 'Dispatcher'), ('operator', 'Operator'), ('crew', 'Train crew')], max_length=12)),
                ('offices', models.JSONField(default=list)),
                ('train', models.CharField(blank=True, max_length=60)),
                ('expires', models.DateTimeField()),
                ('revoked', models.DateTimeField(null=True)),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='invitations', to='railroad.district')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='person',
            name='invitation',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='people', to='railroad.invitation'),
        ),
        migrations.CreateModel(
            name='Railroad',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=60)),
                ('superintendent', models.CharField(max_length=60)),
                ('rulebook', models.CharField(max_length=20)),
                ('house_rules', models.JSONField(default=dict)),
                ('clock_time', models.DateTimeField()),
                ('clock_set', models.DateTimeField(default=railroad.models.real_now)),
                ('ratio', models.FloatField(default=1)),
                ('paused', models.BooleanField(default=True)),
                ('seen', models.DateTimeField(null=True)),
                ('source', models.CharField(blank=True, max_length=64)),
                ('jmri', models.JSONField(default=dict)),
                ('jmri_status', models.CharField(blank=True, max_length=200)),
                ('qualified', models.JSONField(default=list)),
                ('opened', models.DateTimeField(null=True)),
                ('closed', models.DateTimeField(null=True)),
                ('practice_of', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.AddField(
            model_name='district',
            name='railroad',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='districts', to='railroad.railroad'),
        ),
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('kind', models.CharField(max_length=20)),
                ('initials', models.CharField(blank=True, max_length=20)),
                ('at', models.DateTimeField()),
                ('real_at', models.DateTimeField()),
                ('summary', models.TextField()),
                ('data', models.JSONField(default=dict)),
                ('token', models.CharField(max_length=40, null=True)),
                ('digest', models.CharField(max_length=64)),
                ('actor', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='journal', to='railroad.district')),
            ],
            options={
                'ordering': ['serial'],
                'indexes': [models.Index(fields=['district', 'at'], name='railroad_en_distric_af5f3c_idx'), models.Index(fields=['district', 'kind', 'serial'], name='railroad_en_distric_52d4b7_idx')],
                'constraints': [models.UniqueConstraint(fields=('district', 'serial'), name='one_entry_of_a_number'), models.UniqueConstraint(fields=('district', 'token'), name='one_entry_for_a_request')],
            },
        ),
        migrations.CreateModel(
            name='Office',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('station', models.CharField(max_length=60)),
                ('open', models.BooleanField(default=True)),
                ('reopened', models.DateTimeField(null=True)),
                ('operator', models.CharField(blank=True, max_length=60)),
                ('changed', models.DateTimeField(null=True)),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='offices', to='railroad.district')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('district', 'station'), name='one_office_at_a_station')],
            },
        ),
        migrations.AddConstraint(
            model_name='district',
            constraint=models.UniqueConstraint(fields=('railroad', 'name'), name='one_district_of_a_name'),
        ),
    ]
