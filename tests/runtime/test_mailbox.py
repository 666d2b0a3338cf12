from mipheur.runtime.mailbox import Mailbox
from mipheur.search.run import Bounded, Lesson


def test_a_message_replaces_only_an_unsent_one_of_its_kind():
    mailbox = Mailbox()
    for message in (
        Bounded(1),
        Lesson(7, "old"),
        Lesson(7, 2.5),
        Lesson(8, "other"),
        Bounded(2),
        Lesson(7, "new"),
    ):
        mailbox.put(message)
    mailbox.close()
    assert list(mailbox) == [Bounded(2), Lesson(7, "new"), Lesson(7, 2.5), Lesson(8, "other")]
