"""What is said of a cam, alike by its wizard and by the check."""

from linkstudio.errors import listing
from linkstudio.model.geometry import Floats
from linkstudio.synthesis.cam.contact import Profile
from linkstudio.synthesis.cam.task import CamTask


def angles_text(degrees: Floats) -> str:
    return listing([f"{angle:.4g}°" for angle in degrees])


def shock_text(jumps: Floats) -> str:
    return (
        f"The velocity jumps at {angles_text(jumps)}: a shock, and a corner that no follower can keep to. "
        "Use a law that starts and ends at rest."
    )


def undercut_text(task: CamTask, profile: Profile) -> str:
    where = f"near {profile.sharpest_at:.0f}°"
    if task.is_flat:
        return f"The cam would be hollow {where}, where a flat face cannot follow it."
    pitch_radius = task.length_text(profile.sharpest + (task.roller_radius or 0.0))
    return f"The cam is undercut {where}: the roller's path bends with a radius of {pitch_radius}, less than its own."


def steep_text(profile: Profile) -> str:
    return f"The pressure angle reaches {profile.steepest:.1f}° near {profile.steepest_at:.0f}°"
