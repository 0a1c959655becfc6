from rlcr.cases.story import Story
from rlcr.changes.automated import demo as automated


def tell(story: Story) -> None:
    automated.tell(story)
