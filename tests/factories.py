import factory

from railroad.models import Person

PASSWORD = "a long enough secret"


class DispatcherFactory(factory.django.DjangoModelFactory):
    class Meta:
        model = Person

    username = factory.Sequence(lambda n: f"person{n}")
    name = factory.Sequence(lambda n: f"Dispatcher {n}")
    initials = factory.Sequence(lambda n: f"D{n}")
    role = Person.Role.DISPATCHER
    password = factory.django.Password(PASSWORD)


class ChiefFactory(DispatcherFactory):
    name = "The Chief"
    role = Person.Role.CHIEF


class OperatorFactory(DispatcherFactory):
    name = factory.LazyAttribute(lambda person: f"Operator {' '.join(person.offices)}")
    role = Person.Role.OPERATOR
    offices = ["A"]
