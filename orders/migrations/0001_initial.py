import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('railroad', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Draft',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('text', models.TextField()),
                ('addresses', models.TextField(blank=True)),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='drafts', to='railroad.district')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='GeneralOrder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveIntegerField()),
                ('at', models.DateTimeField()),
                ('items', models.JSONField()),
                ('by', models.CharField(max_length=20)),
                ('cancelled', models.DateTimeField(null=True)),
                ('live', models.BooleanField(default=True)),
                ('touched', models.PositiveIntegerField()),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='general_orders', to='railroad.district')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='LineUp',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('number', models.PositiveIntegerField()),
                ('at', models.DateTimeField()),
                ('until', models.DateTimeField()),
                ('start', models.CharField(max_length=60)),
                ('end', models.CharField(max_length=60)),
                ('trains', models.JSONField()),
                ('remarks', models.TextField(blank=True)),
                ('by', models.CharField(max_length=20)),
                ('live', models.BooleanField(default=True)),
                ('touched', models.PositiveIntegerField()),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='line_ups', to='railroad.district')),
            ],
            options={
                'ordering': ['serial'],
            },
        ),
        migrations.CreateModel(
            name='LineUpReceipt',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('station', models.CharField(max_length=60)),
                ('kind', models.CharField(choices=[('repeated', 'repeated'), ('signed', 'signed')], max_length=8)),
                ('name', models.CharField(max_length=60)),
                ('at', models.DateTimeField()),
                ('line_up', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='receipts', to='orders.lineup')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Order',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('number', models.PositiveIntegerField()),
                ('day', models.DateField()),
                ('slow', models.BooleanField(default=False)),
                ('page', models.PositiveIntegerField()),
                ('sent', models.DateTimeField()),
                ('by', models.CharField(max_length=20)),
                ('text', models.TextField()),
                ('clauses', models.JSONField()),
                ('letters', models.CharField(blank=True, max_length=60)),
                ('cautions', models.JSONField(default=list)),
                ('shared_serial', models.PositiveIntegerField(null=True)),
                ('guest', models.BooleanField(default=False)),
                ('mark', models.CharField(blank=True, max_length=10)),
                ('marked', models.DateTimeField(null=True)),
                ('marked_by', models.CharField(blank=True, max_length=20)),
                ('live', models.BooleanField(default=True)),
                ('touched', models.PositiveIntegerField()),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='orders', to='railroad.district')),
                ('shared_with', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='railroad.district')),
            ],
            options={
                'ordering': ['serial'],
            },
        ),
        migrations.CreateModel(
            name='Address',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('to', models.JSONField()),
                ('who', models.CharField(max_length=200)),
                ('station', models.CharField(max_length=60)),
                ('office', models.CharField(max_length=60)),
                ('form', models.CharField(default='19', max_length=2)),
                ('signal', models.CharField(max_length=3)),
                ('sent', models.DateTimeField()),
                ('signalled', models.DateTimeField(null=True)),
                ('watched_since', models.DateTimeField(null=True)),
                ('acknowledged', models.DateTimeField(null=True)),
                ('repeated', models.DateTimeField(null=True)),
                ('complete', models.DateTimeField(null=True)),
                ('complete_by', models.CharField(blank=True, max_length=20)),
                ('operator', models.CharField(blank=True, max_length=60)),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='addresses', to='orders.order')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Repeat',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('office', models.CharField(max_length=60)),
                ('at', models.DateTimeField()),
                ('way', models.CharField(choices=[('typed', 'typed back and compared'), ('heard', 'underscored as heard'), ('printed', 'printed and confirmed')], max_length=7)),
                ('by', models.CharField(max_length=20)),
                ('recopy', models.BooleanField(default=False)),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='repeats', to='orders.order')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Signature',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('train', models.CharField(max_length=60)),
                ('who', models.CharField(max_length=60)),
                ('conductor', models.CharField(blank=True, max_length=60)),
                ('engineer', models.CharField(blank=True, max_length=60)),
                ('at', models.DateTimeField()),
                ('order', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='signatures', to='orders.order')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Alarm',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('at', models.DateTimeField()),
                ('rule', models.CharField(max_length=40)),
                ('message', models.TextField()),
                ('source', models.CharField(max_length=80)),
                ('lapses', models.BooleanField()),
                ('noted', models.DateTimeField(null=True)),
                ('noted_by', models.CharField(blank=True, max_length=20)),
                ('live', models.BooleanField(default=True)),
                ('touched', models.PositiveIntegerField()),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='alarms', to='railroad.district')),
            ],
            options={
                'ordering': ['pk'],
                'indexes': [models.Index(condition=models.Q(('live', True)), fields=['district'], name='live_alarms'), models.Index(fields=['district', 'touched'], name='orders_alar_distric_48464f_idx')],
            },
        ),
        migrations.CreateModel(
            name='Grant',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('kind', models.CharField(max_length=20)),
                ('number', models.PositiveIntegerField(null=True)),
                ('train', models.CharField(blank=True, max_length=60)),
                ('who', models.CharField(max_length=60)),
                ('start', models.CharField(max_length=60)),
                ('end', models.CharField(max_length=60)),
                ('at', models.DateTimeField()),
                ('until', models.DateTimeField(null=True)),
                ('words', models.TextField()),
                ('by', models.CharField(max_length=20)),
                ('released', models.DateTimeField(null=True)),
                ('live', models.BooleanField(default=True)),
                ('touched', models.PositiveIntegerField()),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='grants', to='railroad.district')),
            ],
            options={
                'ordering': ['serial'],
                'indexes': [models.Index(fields=['district', 'touched'], name='orders_gran_distric_c499d0_idx'), models.Index(fields=['district', 'at'], name='orders_gran_distric_f933fa_idx')],
            },
        ),
        migrations.CreateModel(
            name='Handover',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('serial', models.PositiveIntegerField()),
                ('train', models.CharField(max_length=60)),
                ('station', models.CharField(max_length=60)),
                ('orders', models.JSONField()),
                ('double_track_to', models.CharField(blank=True, max_length=60)),
                ('number', models.PositiveIntegerField(null=True)),
                ('at', models.DateTimeField()),
                ('delivered', models.DateTimeField(null=True)),
                ('void', models.DateTimeField(null=True)),
                ('live', models.BooleanField(default=True)),
                ('touched', models.PositiveIntegerField()),
                ('district', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='handovers', to='railroad.district')),
            ],
            options={
                'ordering': ['serial'],
                'indexes': [models.Index(condition=models.Q(('live', True)), fields=['district'], name='live_handovers'), models.Index(fields=['district', 'touched'], name='orders_hand_distric_643ce1_idx'), models.Index(condition=models.Q(('number__isnull', False)), fields=['district', 'at'], name='numbered_handovers')],
            },
        ),
        migrations.AddIndex(
            model_name='lineup',
            index=models.Index(fields=['district', 'touched'], name='orders_line_distric_22378f_idx'),
        ),
        migrations.AddConstraint(
            model_name='lineup',
            constraint=models.UniqueConstraint(fields=('district', 'number'), name='one_line_up_of_a_number'),
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(condition=models.Q(('live', True)), fields=['district'], name='live_orders'),
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(fields=['district', 'touched'], name='orders_orde_distric_2c1436_idx'),
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(fields=['district', 'slow', 'serial'], name='orders_orde_distric_8a439d_idx'),
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(fields=['district', 'day'], name='orders_orde_distric_a0a20b_idx'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.UniqueConstraint(fields=('district', 'serial'), name='one_order_for_an_entry'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.UniqueConstraint(condition=models.Q(('slow', False)), fields=('district', 'day', 'number'), name='one_number_a_day'),
        ),
        migrations.AddConstraint(
            model_name='address',
            constraint=models.CheckConstraint(condition=models.Q(('complete', None), ('repeated__isnull', False), _connector='OR'), name='repeated_before_complete'),
        ),
        migrations.AddConstraint(
            model_name='address',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('acknowledged', None), ('repeated', None)), ('signalled__isnull', False), _connector='OR'), name='signalled_before_answer'),
        ),
        migrations.AddConstraint(
            model_name='signature',
            constraint=models.UniqueConstraint(fields=('order', 'train'), name='one_signing_by_a_train'),
        ),
    ]
