"""Gradebook exports of three invented students, laid out as each LMS writes them."""

CANVAS = f"""\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (17),Lab 1 (90210),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
"Okonkwo, Mira",4711,0042917,mokonkwo,CS1-A,4.00,,87.50
"van der Berg, Joost",4712,0042918,jberg,CS1-A,3.00,,60.00
"Núñez, Zoë",4713,,zn7,CS1-B,5.00,12.00,100.00
"Student, Test",4999,,{"ab" * 20},CS1-A,,,
"""
MOODLE = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 73019,Mira Okonkwo,mokonkwo@example.edu,Submitted,,20.00,Yes,\
"Wednesday, 4 March 2026, 9:07 PM",-,Well done
Participant 73020,Joost van der Berg,jberg@example.edu,Submitted,,20.00,Yes,\
"Friday, 6 March 2026, 9:07 AM",-,
Participant 73021,Zoë Núñez,zn7@example.edu,No submission,12.00,20.00,Yes,-,-,
"""
BLACKBOARD = """\
"Last Name","First Name","Username","Student ID","Last Access","Availability",\
"Quiz [Total Pts: 5 Score] |660000","Lab 1 [Total Pts: 20 Score] |660001"
"Okonkwo","Mira","mokonkwo","0042917","","Yes","4.00",""
"van der Berg","Joost","j_berg","0042918","","Yes","3.00",""
"Núñez","Zoë","zn7","","","Yes","5.00","12.00"
"""
BRIGHTSPACE = """\
OrgDefinedId,Username,Last Name,First Name,Email,\
Lab 1 Points Grade <Numeric MaxPoints:20>,End-of-Line Indicator
#0042917,#mokonkwo,Okonkwo,Mira,mokonkwo@example.edu,,#
#0042918,#jberg,van der Berg,Joost,jberg@example.edu,,#
#0042919,#zn7,Núñez,Zoë,zn7@example.edu,12,#
"""
