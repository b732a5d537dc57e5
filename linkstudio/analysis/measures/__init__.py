"""What is measured of any sketch over its motion: travel, transmission, joints, and the user's own measures."""
