"""What can be done to any case without moving it: comments, internal notes and assignment."""

from rlcr.accounts.access import require
from rlcr.accounts.models import Role, User
from rlcr.cases.actions.engine import changing
from rlcr.cases.models import Case, Notice
from rlcr.rules.refusals import NotAllowed, Refusal


def contributor_role(user: User) -> Role:
    """The role that someone on the user's side needs to add to a case."""
    return Role.REVIEWER if user.is_iso else Role.SUBMITTER


def add_note(case: Case, *, by: User, text: str, internal: bool = False) -> None:
    with changing(case, by) as act:
        require(by, contributor_role(by), case.sc_id)
        if internal and not by.is_iso:
            raise NotAllowed("Only ISO staff write internal notes. Leave it as a comment.")
        if not text.strip():
            raise Refusal("Write something first.", field="text")
        act.record("comment", text, internal=internal)
        said = f"{by} {'wrote an internal note' if internal else 'commented'}: {text}"
        act.tell_staff(Notice.Kind.COMMENT, said, but=by)
        if not internal:
            act.tell_sc(Notice.Kind.COMMENT, said, but=by)


def assign(case: Case, *, by: User, to: User | None) -> None:
    """A reviewer may take an unassigned case or put down their own; the rest is for a manager."""
    with changing(case, by) as act:
        require(by, Role.REVIEWER if {act.case.assignee, to} <= {by, None} else Role.MANAGER)
        if to and not to.holds(Role.REVIEWER):
            raise Refusal(f"{to} cannot decide cases. Choose a reviewer, manager or admin.", field="assignee")
        if to == act.case.assignee:
            return
        act.case.assignee = to
        act.record("assign", internal=True, assignee=str(to or "nobody"))
        if to:
            act.tell_staff(Notice.Kind.ASSIGNMENT, f"{by} assigned this to you: {act.case.title}.", but=by)
